#pragma once

#include "solvers/state/particles.hpp"

namespace sphbench {

/// Gives each fluid particle the pressure of the fluid above it.
void start_hydrostatic(const Scene& scene, InitialState& state);

}  // namespace sphbench
