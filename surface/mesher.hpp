#pragma once

#include "kernels/search/period.hpp"
#include "surface/mesh.hpp"
#include "surface/sampled_field.hpp"

namespace sphbench::surface {

/// The closed surface of the particles, by marching cubes over the implicit function. 2D particles
/// give their outline as a slab, one spacing thick. The result is the same for any team. Throws
/// what SampledField throws. Along the axes of `cut_to` it is cut off at that box, and closed
/// there.
Mesh mesh_of(const VectorField<double>& position, const Conventions& conventions, Team& team,
             const MeshOptions& options = {}, const Period& cut_to = {});

}  // namespace sphbench::surface
