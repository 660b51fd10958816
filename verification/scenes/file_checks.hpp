#pragma once

// The checks that a scene file states itself.

#include <span>

#include "io/results/results.hpp"
#include "io/scenes/scene_file.hpp"

namespace sphbench {

/// Those that need only this run. Also adds a chart for each probe.
void apply_file_checks(const ScenePlan& plan, RunRecord& run);

/// Those that set `run` against the same solver's run of another case, among `runs`.
void apply_checks_between_cases(const ScenePlan& plan, RunRecord& run,
                                std::span<const RunRecord> runs);

}  // namespace sphbench
