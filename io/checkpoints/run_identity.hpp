#pragma once

// What must be the same for one run to go on from another's checkpoint.

#include <string>
#include <utility>
#include <vector>

#include "io/scenes/probe_plan.hpp"
#include "solvers/options/settings.hpp"
#include "solvers/setup/scene.hpp"
#include "solvers/state/archive.hpp"

namespace sphbench {

/// Names as users know them, with values that tell any two runs apart. An option at its default is
/// left out, so a later option does not outdate a checkpoint.
using RunIdentity = std::vector<std::pair<std::string, std::string>>;

RunIdentity identity_of(const Scene& scene, const SolverSettings& settings,
                        const std::vector<Probe>& probes);

void save_identity(const RunIdentity& identity, Snapshot& snapshot);
/// Throws InputError, naming what differs.
void require_same_run(const RunIdentity& identity, const Snapshot& snapshot);

}  // namespace sphbench
