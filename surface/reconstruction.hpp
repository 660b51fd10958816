#pragma once

// From particles straight to a figure or a picture. Both throw ParticleError for a position that is
// not finite or absurdly far, as after a blow-up.

#include "kernels/conventions.hpp"
#include "surface/ray_caster.hpp"

namespace sphbench::surface {

/// What the particles' mesh encloses; an area in 2D.
double mesh_volume(const VectorField<double>& position, const Conventions& conventions,
                   int threads);

/// The particles' surface in the box from `low` to `high`.
Image picture_of(const VectorField<double>& position, const Conventions& conventions,
                 const Vec3d& low, const Vec3d& high, int width, int height, int threads);

}  // namespace sphbench::surface
