#pragma once

// Thesis 6.2.2: the point between two others, on the sphere that their normals define.

#include <numbers>

#include "surface/lanes.hpp"

namespace sphbench::surface {

/// Thesis (6.14): the largest displacement, over the neighbourhood's radius.
inline constexpr double max_displacement = (std::numbers::sqrt2 - 1) / 2;
/// Thesis (6.15): sqrt(4 - 2 sqrt 2) / 2, by which each step shrinks that radius.
inline constexpr double radius_factor = 0.5411961001461970;

/// Of one pair of parents in each lane.
struct Children {
  /// From the first parent.
  Vec3<Lanes> offset;
  Vec3<Lanes> normal;
  /// Zero where the parents lie on different surfaces: their normals cancel, or run along the line
  /// between them.
  IntLanes exists;
};

/// `to_second` leads from the first parent to the second.
inline Children interpolate(const Vec3<Lanes>& to_second, const Vec3<Lanes>& n1,
                            const Vec3<Lanes>& n2, float radius) {
  // The thesis tests for zero, and its six points have 1.41. Far below that, a pair reaches across
  // a thin sheet or down into the fluid, and its children would fill the volume.
  constexpr float least_b = 1;
  const Lanes distance = lengths(to_second);
  const Vec3<Lanes> a = (-1 / distance) * to_second;             // (6.11)
  const Vec3<Lanes> unscaled_b = n1 + n2 - dot(n1 + n2, a) * a;  // (6.12)
  const Lanes b_length = lengths(unscaled_b);
  const Vec3<Lanes> b = (1 / b_length) * unscaled_b;  // (6.13)

  // (6.5) to (6.10), keeping the sign of s, so that a hollow stays hollow.
  const Lanes h1 = dot(n1, a) / at_least(dot(n1, b) + 1, 1e-6F) * distance / 2;
  const Lanes h2 = -dot(n2, a) / at_least(dot(n2, b) + 1, 1e-6F) * distance / 2;
  const Lanes smaller = h1 * h1 < h2 * h2 ? h1 : h2;  // (6.4)
  const float limit = static_cast<float>(max_displacement) * radius;
  const Lanes h = smaller > limit ? limit : at_least(smaller, -limit);
  return {(0.5F + Lanes{}) * to_second + h * b, b, b_length > least_b};  // (6.2)
}

}  // namespace sphbench::surface
