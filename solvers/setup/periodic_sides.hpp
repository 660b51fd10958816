#pragma once

// What periodic sides ask of a scene's other parts.

#include "solvers/setup/scene.hpp"

namespace sphbench {

/// Throws InputError for a box, a nozzle or a moving solid that cannot work with the periodic
/// sides, and warns of a lattice that does not close across them.
void check_periodic_sides(const Scene& scene, std::vector<std::string>& warnings);

/// Whether the scene's solid is an earlier one again, whole periods away.
bool repeats_earlier_solid(const Scene& scene, std::size_t solid);

/// For each site of one block or file: whether wrapping brings it within `gap` of another. Those
/// that lie in the box stay in preference.
std::vector<bool> doubled_by_wrapping(const std::vector<Vec3d>& sites, const Period& period,
                                      double gap);

}  // namespace sphbench
