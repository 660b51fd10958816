#pragma once

// Floats resolve a spacing only near zero, so a scene in map coordinates is solved around an origin
// of its own.

#include "solvers/state/particles.hpp"

namespace sphbench {

/// Around all that the scene starts with.
Box extent_of(const Scene& scene);

/// The low corner of the tank, or else of the extent. Zero for a scene near zero.
Vec3d local_origin(const Scene& scene);

/// The scene, with its positions measured from `origin`.
Scene measured_from(Scene scene, const Vec3d& origin);

/// Adds `shift` to every position, of bodies too.
void translate(Particles& particles, const Vec3d& shift);
void translate(VectorField<double>& points, const Vec3d& shift);

/// The distance between neighbouring floats at a state's furthest particle, in metres.
double float_resolution(const InitialState& initial);

}  // namespace sphbench
