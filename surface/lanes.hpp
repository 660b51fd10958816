#pragma once

// Four floats as the compiler's own vector type. Every processor has this width, so there is no
// dispatch, and a surface does not depend on the back end.

#include <cmath>
#include <cstdint>
#include <cstring>
#include <vector>

#include "kernels/base/vec3.hpp"

namespace sphbench::surface {

using Lanes = float __attribute__((vector_size(16)));
using IntLanes = std::int32_t __attribute__((vector_size(16)));
inline constexpr std::size_t lane_count = sizeof(Lanes) / sizeof(float);

inline Lanes load_lanes(const std::vector<float>& values, std::size_t first) {
  Lanes lanes;
  std::memcpy(&lanes, &values[first], sizeof lanes);
  return lanes;
}

/// Lane l holds vector(l).
template <class Vector>
Vec3<Lanes> lanes_of(const Vector& vector) {
  const Vec3<float> a = vector(0), b = vector(1), c = vector(2), d = vector(3);
  return {Lanes{a.x, b.x, c.x, d.x}, Lanes{a.y, b.y, c.y, d.y}, Lanes{a.z, b.z, c.z, d.z}};
}

inline Vec3<float> in_lane(const Vec3<Lanes>& v, std::size_t lane) {
  return {v.x[lane], v.y[lane], v.z[lane]};
}

inline Lanes at_least(Lanes v, float least) {
  return v > least ? v : least;
}

inline Lanes lengths(const Vec3<Lanes>& v) {
  const Lanes s = dot(v, v);
  return Lanes{std::sqrt(s[0]), std::sqrt(s[1]), std::sqrt(s[2]), std::sqrt(s[3])};
}

inline float total(Lanes v) {
  return (v[0] + v[1]) + (v[2] + v[3]);
}

inline Vec3<float> total(const Vec3<Lanes>& v) {
  return {total(v.x), total(v.y), total(v.z)};
}

}  // namespace sphbench::surface
