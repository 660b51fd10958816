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

/// Null if the file knows of none for this run's solver and size.
const KnownFailure* known_failure_of(const ScenePlan& plan, const RunRecord& run,
                                     const std::string& check);
/// Follows any checks that are added.
void mark_known_failures(const ScenePlan& plan, RunRecord& run);

}  // namespace sphbench
