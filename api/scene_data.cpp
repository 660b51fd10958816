#include "api/scene_data.hpp"

#include <fmt/format.h>

#include "api/options/particle_options.hpp"
#include "io/scenes/splishsplash_scene.hpp"
#include "kernels/threads/team.hpp"
#include "solvers/schemes/solver_table.hpp"

namespace sphbench::api {
namespace {

void require_within(const char* name, double value, double low, double high) {
  if (value == 0 || (value >= low && value <= high)) return;
  throw BadInput(
      fmt::format("{} must be 0, or from {:g} to {:g}, not {:g}", name, low, high, value));
}

RunRequest load_for_any_solver(const SceneSource& source, Options options) {
  // A SPlisHSPlasH file may choose a solver that we lack, which Settings can still replace.
  options["solver"] = SolverSettings{}.solver;
  std::vector<std::string> repeated_later;
  return load_scene(GivenOptions(std::move(options)), source, repeated_later);
}

}  // namespace

Scene Scene::Data::of(SceneSource source, Options options, const RunRequest* earlier) {
  const GivenOptions given(options);
  if (const auto solver = given.text("solver")) find_solver(*solver);
  const std::vector<GivenFlag> flags = flags_from(given);
  RunRequest loaded = earlier != nullptr ? *earlier : load_for_any_solver(source, options);
  sphbench::Scene scene = loaded.scene;
  apply_conventions(given, scene.conventions);
  SolverSettings unused;
  for (const GivenFlag& flag : flags) flag.row->member.set(scene, unused, flag.value);
  return Scene(std::make_shared<const Data>(
      Data{std::move(source), std::move(options), std::move(loaded), std::move(scene)}));
}

RunRequest Scene::Data::request(const Settings& settings,
                                std::vector<std::string>& warnings) const {
  require_within("eta", settings.eta, eta_range.low, eta_range.high);
  require_within("dt", settings.dt, seconds_range.low, seconds_range.high);
  require_within("threads", settings.threads, 1, Team::max_threads);
  Options all = options;
  if (!settings.solver.empty()) all["solver"] = find_solver(settings.solver).name;
  if (!settings.backend.empty()) all["backend"] = settings.backend;
  if (settings.threads > 0) all["threads"] = std::to_string(settings.threads);
  const GivenOptions given(std::move(all));

  RunRequest made = loaded;
  const std::string solver = given.text("solver").value_or("");
  if (made.builtin != nullptr) {
    made.settings = made.builtin->settings_for(solver);
  } else {
    const SceneFile file = read_splishsplash_scene(source.name, solver, made.scene.preset);
    made.settings = file.settings;
    warnings = file.warnings;
  }
  apply_run_options(given, source, made);
  if (!settings.pressure_solve.empty()) {
    made.settings.pressure_solve =
        find_named(pressure_solve_names, settings.pressure_solve, "pressure solve").value;
  }
  if (settings.eta > 0) {
    made.settings.eta = settings.eta;
    made.settings.stiffness.reset();
  }
  if (settings.dt > 0) made.settings.fixed_dt = settings.dt;
  require_runnable(made);
  return made;
}

}  // namespace sphbench::api
