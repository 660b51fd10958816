#include <fmt/format.h>

#include <algorithm>

#include "bench/suite.hpp"
#include "cli/common.hpp"
#include "cli/progress.hpp"
#include "cli/run_options.hpp"
#include "io/machine.hpp"
#include "solvers/initial_state.hpp"
#include "solvers/solver_table.hpp"
#include "verification/equivalence.hpp"
#include "verification/run.hpp"

namespace sphbench {
namespace {

struct Tier {
  std::string_view name;
  std::size_t BuiltinScene::*scene_particles;
  std::size_t equivalence_particles, timing_particles;
  double timing_seconds;
};

constexpr std::array tiers{Tier{"quick", &BuiltinScene::quick_particles, 1200, 10'000, 0.02},
                           Tier{"full", &BuiltinScene::full_particles, 6400, 100'000, 0.2}};

struct Part {
  std::string_view name;
};
constexpr std::array part_names{Part{"scenes"}, Part{"equivalence"}, Part{"timings"}};

std::vector<RunRequest> scenes_from(const Arguments& arguments, const Tier& tier,
                                    const Backend& backend) {
  std::vector<RunRequest> requests;
  bool takes_record = false;
  for (const std::string& name :
       arguments.has("scene") ? arguments.list("scene") : names_of(builtin_scenes())) {
    const BuiltinScene& builtin = find_scene(name);
    const std::size_t particles =
        arguments.count("particles", particles_range).value_or(builtin.*tier.scene_particles);
    RunRequest& request = requests.emplace_back();
    request.scene = builtin.with_particles(static_cast<double>(particles));
    request.backend = backend;
    request.threads = threads_from(arguments);
    request.builtin = &builtin;
    takes_record = add_record(arguments, request) || takes_record;
  }
  if (arguments.has("measurements") && !takes_record) {
    throw InputError("--measurements applies to spheric-2");
  }
  return requests;
}

ExitCode verify(const Arguments& arguments) {
  const Tier& tier = find_named(tiers, arguments.text("tier").value_or("quick"), "tier");
  const std::vector<Backend> backends = backends_from(arguments);
  const std::vector<SolverSettings> solvers = solvers_from(arguments);
  std::vector<RunRequest> scenes = scenes_from(arguments, tier, backends.back());
  const bool quiet = arguments.has("quiet");
  const std::vector<std::string> parts = arguments.list("only");
  for (const std::string& part : parts) find_named(part_names, part, "part");
  const auto includes = [&](std::string_view part) {
    return parts.empty() || std::find(parts.begin(), parts.end(), part) != parts.end();
  };
  if (!includes("scenes")) scenes.clear();
  Results results = start_results("verify");
  results.seed = arguments.count("seed", {0, 1e15}).value_or(1);
  const std::filesystem::path out = out_folder_from(arguments);

  const std::size_t run_count = scenes.size() * solvers.size();
  for (RunRequest& request : scenes) {
    const InitialState initial = make_initial_state(request.scene);
    for (const SolverSettings& settings : solvers) {
      Progress progress(fmt::format("[{}/{}] {} / {}", results.runs.size() + 1, run_count,
                                    request.scene.name, label_of(settings)),
                        quiet);
      request.settings = settings;
      request.on_progress = progress.callback();
      judge_run(request, results.runs.emplace_back(run_scene(request, initial)));
      judge_refinement(request, results.runs.back());
    }
    if (request.builtin->compare_solvers == nullptr) continue;
    if (solvers.size() > 1) {
      request.builtin->compare_solvers(request.scene, std::span(results.runs).last(solvers.size()));
    } else {
      warn(results,
           request.scene.name + ": agreement between solvers is not checked with only one");
    }
  }
  if (includes("equivalence")) {
    Progress progress("equivalence", quiet);
    results.equivalence =
        check_equivalence({backends, solvers, tier.equivalence_particles, *results.seed,
                           threads_from(arguments), progress.callback()});
  }
  if (includes("timings")) {
    Progress progress("timings", quiet);
    SuiteRequest request{backends, solvers, {tier.timing_particles}, {tier.timing_particles}, 1};
    request.min_time = tier.timing_seconds;
    request.on_progress = progress.callback();
    results.timings = run_suite(request);
  }
  return finish(results, out, !quiet);
}

}  // namespace

Command verify_command() {
  return {
      "verify",
      "Check every scene on every solver, then every back end",
      "Runs every scene on every solver with the fastest back end and judges the results. Then\n"
      "checks each back end against the double-precision reference, and times it briefly.\n\n"
      "Example: sphbench verify --scene breaking-dam --solver iisph,pcisph",
      {{},
       {{"What to verify",
         {{"tier", "NAME", "quick (default), or full for the papers' sizes"},
          {"only", "LIST", "scenes, equivalence or timings (default: all three)"},
          {"scene", "LIST", comma_separated(names_of(builtin_scenes())) + " (default: all)"},
          {"solver", "LIST", comma_separated(names_of(solver_table())) + " (default: all)"},
          {"particles", "N", "in each scene, in place of the tier's size"},
          pressure_solve_option(),
          measurements_option(),
          {"seed", "N", "of the random clouds (default: 1)"}}},
        general_options(out_folder_option(), "a list (default: all), whose last runs the scenes")}},
      verify};
}

}  // namespace sphbench
