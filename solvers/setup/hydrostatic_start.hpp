#pragma once

#include "solvers/state/particles.hpp"

namespace sphbench {

/// Gives the fluid the pressure that gravity causes at the first instant: div(grad p / rho - g) =
/// 0, with p = 0 at free surfaces and no flow into walls. In a pool that is the weight of the fluid
/// above, and in a falling drop it is zero.
void start_hydrostatic(const Scene& scene, InitialState& state);

}  // namespace sphbench
