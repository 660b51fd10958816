#pragma once

// Blocks and tanks that are a whole number of lattice cells at any spacing.

#include "solvers/setup/scene.hpp"

namespace sphbench {

class JsonObject;

/// A lattice that fills `size` from the origin, as nearly as the spacing allows.
FluidBlock lattice_filling(const Vec3d& size, const Conventions& conventions);

/// The space that a block's lattice cells take; flat in 2D.
Vec3d filled_size(const FluidBlock& block, const Conventions& conventions);

/// The fluid shape `cells`.
FluidBlock read_cells(JsonObject object, const Conventions& conventions);

/// Applies the key `snap_tank`, once the tank and the fluid are read.
void snap_tank(JsonObject& root, Scene& scene);

}  // namespace sphbench
