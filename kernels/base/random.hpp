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
  double signed_unit() { return static_cast<double>(draw() >> 11) * 0x1p-52 - 1; }

  std::size_t below(std::size_t count) { return draw() % count; }

  Vec3d vector(int dim) {
    Vec3d v;
    for (int axis = 0; axis < dim; ++axis) v[axis] = signed_unit();
    return v;
  }

  /// With the seed, this is the whole state, in a form that every platform reads alike.
  std::uint64_t draws() const { return draws_; }
  void skip(std::uint64_t draws) {
    engine_.discard(draws);
    draws_ += draws;
  }

 private:
  std::uint64_t draw() {
    ++draws_;
    return engine_();
  }

  std::uint64_t draws_ = 0;
  std::mt19937_64 engine_;
};

}  // namespace sphbench
