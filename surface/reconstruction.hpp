#pragma once

// From particles straight to a figure or a picture. Both throw ParticleError for a position that is
// not finite or absurdly far, as after a blow-up. With a period they take the box
// alone, and `position` must include the images within `image_reach` spacings of it.

#include "kernels/conventions.hpp"
#include "kernels/search/period.hpp"
#include "surface/ray_caster.hpp"

namespace sphbench::surface {

/// The implicit function's radius, from the first node beyond the box.
inline constexpr double image_reach = 3.5;

/// What the particles' mesh encloses; an area in 2D.
double mesh_volume(const VectorField<double>& position, const Conventions& conventions, int threads,
                   const Period& period = {});

/// The particles' surface in the box from `low` to `high`.
Image picture_of(const VectorField<double>& position, const Conventions& conventions,
                 const Vec3d& low, const Vec3d& high, int width, int height, int threads,
                 const Period& period = {});

}  // namespace sphbench::surface
