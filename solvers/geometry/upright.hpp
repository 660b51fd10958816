#pragma once

// Up is against gravity.

#include <cmath>

#include "kernels/base/mat3.hpp"

namespace sphbench {

/// A unit vector. Without gravity it is y.
inline Vec3d up_against(const Vec3d& gravity) {
  return length(gravity) > 0 ? (Vec3d{} - gravity) / length(gravity) : Vec3d{0, 1, 0};
}

/// The axis that lies nearest to a direction; y on a tie.
inline int nearest_axis(const Vec3d& direction) {
  int nearest = 1;
  for (const int axis : {2, 0}) {
    if (std::abs(direction[axis]) > std::abs(direction[nearest])) nearest = axis;
  }
  return nearest;
}

/// The rotation that takes `up` to y. It keeps the plane z = 0 if `up` lies in it, and else x.
inline Mat3d upright(const Vec3d& up) {
  Vec3d right = nearest_axis(up) == 2 ? Vec3d{1, 0, 0} - up.x * up : Vec3d{up.y, 0 - up.x, 0};
  right = right / length(right);
  return {right, up, cross(right, up)};
}

}  // namespace sphbench
