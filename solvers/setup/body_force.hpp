#pragma once

// Along a periodic axis, gravity has no potential and no floor to press on: it drives the flow.

#include "solvers/geometry/upright.hpp"
#include "solvers/setup/scene.hpp"

namespace sphbench {

/// The part of gravity that has a potential.
inline Vec3d conservative_gravity(const Scene& scene) {
  return scene.period().across(scene.gravity);
}

/// Against that part. Without one it is y, or z where only z has walls.
inline Vec3d up_in(const Scene& scene) {
  const Period period = scene.period();
  const Vec3d gravity = conservative_gravity(scene);
  const bool has_floor_in_z =
      scene.conventions.dim == 3 && period.wraps(0) && period.wraps(1) && !period.wraps(2);
  return gravity == Vec3d{} && has_floor_in_z ? Vec3d{0, 0, 1} : up_against(gravity);
}

}  // namespace sphbench
