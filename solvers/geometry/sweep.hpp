#pragma once

#include <optional>

#include "solvers/geometry/nearest_point.hpp"

namespace sphbench {

/// Where a move ends that a surface got in the way of.
struct Deflection {
  Vec3d end;
  /// Of the surface where it was last touched, towards the point. Zero if the point is wedged in.
  Vec3d normal;
};

/// Moves a ball of this radius from `from` towards `to`, sliding along the surface wherever it
/// meets it. Its centre never crosses a face, from either side, however long the move or thin the
/// wedge. Nothing if the way is free.
std::optional<Deflection> sweep(const NearestPoint& surface, double radius, Vec3d from,
                                const Vec3d& to);

}  // namespace sphbench
