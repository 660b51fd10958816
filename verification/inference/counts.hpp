#pragma once

#include "verification/inference/reading.hpp"

namespace sphbench {

/// Finds the radius within which a port counts neighbours, and whether it counts the particle
/// itself and the walls. `starts` give the radii, lags and periods that the other fields suggest; a
/// support of NaN suggests none.
Reading read_counts(const Evidence& evidence, Team& team, const std::vector<Formula>& starts,
                    bool skips_near_walls);

}  // namespace sphbench
