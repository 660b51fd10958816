#include "verification/runs/scene_checks.hpp"

#include <algorithm>

#include "solvers/setup/initial_state.hpp"

namespace sphbench {
namespace {

void judge_refinement(const RunRequest& request, RunRecord& run) {
  if (request.builtin == nullptr || request.builtin->judge_refinement == nullptr) return;
  std::vector<RunRecord> coarser;
  for (const double factor : {4, 2}) {
    RunRequest coarse{request.builtin->with_spacing(factor * request.scene.conventions.spacing),
                      request.settings, request.backend, request.threads, request.builtin};
    judge_run(coarse, coarser.emplace_back(run_scene(coarse, make_initial_state(coarse.scene))));
  }
  request.builtin->judge_refinement(coarser, run);
}

}  // namespace

RunRecord check_scene(const RunRequest& request, const InitialState& initial) {
  if (request.builtin != nullptr && request.builtin->examine != nullptr) {
    return request.builtin->examine(initial.position.size(), request.backend, request.threads);
  }
  RunRecord run = run_scene(request, initial);
  judge_run(request, run);
  judge_refinement(request, run);
  return run;
}

bool judge_together(std::span<const RunRequest> requests, std::span<RunRecord> runs) {
  for (std::size_t k = 0; k < runs.size(); ++k) {
    if (requests[k].builtin->compare_cases) requests[k].builtin->compare_cases(runs[k], runs);
  }
  if (requests.empty() || requests[0].builtin->compare_solvers == nullptr) return true;
  const auto solvers = static_cast<std::size_t>(
      std::count_if(requests.begin(), requests.end(),
                    [&](const RunRequest& r) { return r.builtin == requests[0].builtin; }));
  if (solvers > 1) requests[0].builtin->compare_solvers(requests[0].scene, runs.first(solvers));
  return solvers > 1;
}

std::vector<std::string> checks_beyond_one_run(const BuiltinScene& scene) {
  std::vector<std::string> warnings;
  if (scene.examine != nullptr)
    warnings.emplace_back("only `verify` applies this scene's checks of the surface");
  if (scene.judge_refinement != nullptr)
    warnings.emplace_back("the check refinement needs coarser runs, so only `verify` applies it");
  if (scene.plan == nullptr) return warnings;
  for (const SeriesCheck& check : scene.plan->checks) {
    if (!check.against.empty())
      warnings.push_back("the check " + check.name +
                         " needs another case, so only `verify` applies it");
  }
  return warnings;
}

}  // namespace sphbench
