#pragma once

#include <cstdint>
#include <random>

#include "kernels/base/vec3.hpp"

namespace sphbench {

/// The same numbers from a seed on every platform, which the standard distributions do not promise.
class Random {
 public:
  explicit Random(std::uint64_t seed) : engine_(seed) {}

  /// Uniform in [-1, 1).
  double signed_unit() { return static_cast<double>(engine_() >> 11) * 0x1p-52 - 1; }

  std::size_t below(std::size_t count) { return engine_() % count; }

  Vec3d vector(int dim) {
    Vec3d v;
    for (int axis = 0; axis < dim; ++axis) v[axis] = signed_unit();
    return v;
  }

 private:
  std::mt19937_64 engine_;
};

}  // namespace sphbench
