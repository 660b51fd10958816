#pragma once

// Particles and points whose surface is known, for checks and benchmarks.

#include "kernels/conventions.hpp"
#include "surface/points.hpp"

namespace sphbench::surface {

/// About this many particles of a lattice, in a ball (a disc in 2D) around the origin. Each is
/// moved by up to `jitter` spacings along each axis.
VectorField<double> ball_of(std::size_t particles, const Conventions& conventions,
                            double jitter = 0);

/// A lattice whose cells fill a box from the origin.
VectorField<double> box_of(const Vec3<int>& count, const Conventions& conventions);

/// The corners of an octahedron on the unit sphere, which see each other within `radius`.
Points six_points(double radius);

}  // namespace sphbench::surface
