#pragma once

#include "solvers/geometry/solid.hpp"

namespace sphbench {

/// Where a script has taken its body.
struct Displacement {
  Vec3d shift;
  /// The axis, times the angle in radians.
  Vec3d turn;
};

/// Zero at time 0.
Displacement displacement_at(const Motion& motion, double time);

}  // namespace sphbench
