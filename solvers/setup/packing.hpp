#pragma once

#include "solvers/setup/cut_cells.hpp"

namespace sphbench {

/// Colagrossi's particle packing: moves the fluid near cut cells down the gradient of the sum of
/// V W, walls included. The blocks' lattices go on into the air, which keeps free surfaces in
/// shape. Particles before `first_movable` stay where they are.
void pack_fluid(const Scene& scene, const ThickWalls& walls, const std::vector<CutCell>& cut,
                std::size_t first_movable, InitialState& state);

}  // namespace sphbench
