#pragma once

// Where a file's particles lie: far from the origin, or in a plane.

#include "io/particles/particle_table.hpp"

namespace sphbench {

/// A round point by the particles if they are far from zero for their extent, as in map
/// coordinates. Otherwise zero.
Vec3d local_origin(const VectorField<double>& position);
VectorField<double> measured_from(const Vec3d& origin, VectorField<double> position);

/// Constant, but for rounding errors far below `spacing`.
bool is_flat(const Field<double>& coordinates, double spacing);
/// For particles that are taken as 3D, but lie in an axis plane.
std::optional<std::string> flatness_warning(const ParticleTable& table, double spacing);

}  // namespace sphbench
