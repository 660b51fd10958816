#pragma once

#include "solvers/setup/scene.hpp"

namespace sphbench {

/// What the walls' friction is multiplied by, so that a linear profile falls to the wall's velocity
/// on the surface that the fluid comes up to. A wall of one layer lies further back than the thick
/// wall that the friction is written for, and has another volume. It is 1 for a thick wall.
/// A summed density falls short beside one layer, which thickens the fluid there.
double wall_friction_scale(const Scene& scene, bool sums_density);

}  // namespace sphbench
