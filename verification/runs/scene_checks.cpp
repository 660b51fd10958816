#include "verification/runs/scene_checks.hpp"

#include <algorithm>

#include "solvers/setup/initial_state.hpp"
#include "verification/scenes/file_checks.hpp"

namespace sphbench {
namespace {

void judge_refinement(const RunRequest& request, RunRecord& run) {
  if (request.builtin == nullptr || !request.builtin->is_refined()) return;
  std::vector<RunRecord> coarser;
  for (const double factor : {4, 2}) {
    const Conventions& fine = request.scene.conventions;
    RunRequest coarse{request.builtin->with_spacing(factor * fine.spacing, fine.dim),
                      request.settings, request.backend, request.threads, request.builtin};
    judge_run(coarse, coarser.emplace_back(run_scene(coarse, make_initial_state(coarse.scene))));
  }
  request.builtin->named_judge->check_refinement(coarser, run);
  annotate_checks(request, run);
}

}  // namespace

RunRecord check_scene(const RunRequest& request, const InitialState& initial) {
  if (request.builtin != nullptr && request.builtin->named_judge->traits.examines) {
    RunRecord run = request.builtin->named_judge->examine(initial.position.size(), request.backend,
                                                          request.threads);
    run.description = request.builtin->plan->description;
    annotate_checks(request, run);
    return run;
  }
  RunRecord run = run_scene(request, initial);
  judge_run(request, run);
  judge_refinement(request, run);
  return run;
}

bool judge_together(std::span<const RunRequest> requests, std::span<RunRecord> runs) {
  for (std::size_t k = 0; k < runs.size(); ++k) {
    apply_checks_between_cases(*requests[k].builtin->plan, runs[k], runs);
  }
  const bool compares =
      !requests.empty() && requests[0].builtin->named_judge->traits.compares_solvers;
  const auto solvers = static_cast<std::size_t>(
      std::count_if(requests.begin(), requests.end(),
                    [&](const RunRequest& r) { return r.builtin == requests[0].builtin; }));
  if (compares && solvers > 1)
    requests[0].builtin->named_judge->compare_solvers(requests[0].scene, runs.first(solvers));
  for (std::size_t k = 0; k < runs.size(); ++k) annotate_checks(requests[k], runs[k]);
  return !compares || solvers > 1;
}

std::vector<std::string> checks_beyond_one_run(const BuiltinScene& scene) {
  std::vector<std::string> warnings;
  if (scene.named_judge->traits.examines)
    warnings.emplace_back("only `verify` applies this scene's checks of the surface");
  if (scene.is_refined())
    warnings.emplace_back("the check refinement needs coarser runs, so only `verify` applies it");
  for (const SeriesCheck& check : scene.plan->checks) {
    if (!check.against.empty())
      warnings.push_back("the check " + check.name +
                         " needs another case, so only `verify` applies it");
  }
  return warnings;
}

}  // namespace sphbench
