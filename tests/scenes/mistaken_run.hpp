#pragma once

#include "solvers/setup/initial_state.hpp"
#include "tests/support/checks.hpp"
#include "verification/runs/run.hpp"

namespace sphbench::test {

/// Simulates the scene as mistake(scene) leaves it, and judges that as the scene itself.
template <class Mistake>
RunRecord judged_despite(const BuiltinScene& builtin, const Scene& scene, const Mistake& mistake) {
  RunRequest request{scene, builtin.settings_for("wcsph"), find_backend("auto"), 1, &builtin};
  mistake(request.scene);
  RunRecord run = run_scene(request, make_initial_state(request.scene));
  request.scene = scene;
  judge_run(request, run);
  return run;
}

inline RunRecord judged_as_it_is(const BuiltinScene& builtin, const Scene& scene) {
  return judged_despite(builtin, scene, [](Scene& /*scene*/) {});
}

}  // namespace sphbench::test
