#pragma once

// Everything that `verify` asks of a scene, beyond what one run can show.

#include <span>

#include "verification/runs/run.hpp"

namespace sphbench {

/// Runs and judges one case on one solver, at coarser sizes too if the scene asks for that.
RunRecord check_scene(const RunRequest& request, const InitialState& initial);

/// Adds the checks between the cases and the solvers of one scene. `runs` answer `requests`.
/// Returns false if it wants the solvers compared and there is only one.
bool judge_together(std::span<const RunRequest> requests, std::span<RunRecord> runs);

/// A warning for each of the scene's checks that judge_run cannot apply.
std::vector<std::string> checks_beyond_one_run(const BuiltinScene& scene);

}  // namespace sphbench
