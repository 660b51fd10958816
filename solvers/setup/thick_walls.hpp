#pragma once

#include "solvers/state/particles.hpp"

namespace sphbench {

/// Continues the fluid's lattice into the tank's walls, to the depth of the support.
void sample_thick_tank(const Scene& scene, InitialState& state);

}  // namespace sphbench
