#include <fmt/format.h>

#include "cli/options/common.hpp"
#include "cli/progress.hpp"
#include "io/system/machine.hpp"
#include "reports/report.hpp"
#include "solvers/setup/initial_state.hpp"
#include "verification/papers/experiment.hpp"

namespace sphbench {
namespace {

// Below this the scenes have no interior.
constexpr double least_particles = 100;

Experiment::Size size_of(const Experiment& experiment, const Arguments& arguments) {
  const Experiment::Size own =
      arguments.has("paper-size") ? experiment.paper : experiment.scaled_down;
  return {
      arguments.count("particles", {least_particles, particles_range.high}).value_or(own.particles),
      arguments.number("time", {1e-6, 1e6}).value_or(own.time)};
}

void perform(const Experiment& experiment, const Arguments& arguments, Results& results) {
  const Experiment::Size size = size_of(experiment, arguments);
  std::optional<Progress> progress;
  Bench bench{size.particles, size.time, find_backend(arguments.text("backend").value_or("auto")),
              threads_from(arguments), [&](const std::string& run) {
                progress.emplace(fmt::format("{} / {}", experiment.name, run),
                                 arguments.has("quiet"));
                return progress->callback();
              }};

  bench.findings = {std::string(experiment.name), std::string(experiment.source)};
  bench.findings.strict = arguments.has("strict");
  experiment.run(bench);
  results.reproductions.push_back(bench.findings);
  for (RunRecord& run : bench.shown) {
    run.scene = fmt::format("{}: {}", experiment.name, run.scene);
    results.runs.push_back(std::move(run));
  }
}

ExitCode reproduce(const Arguments& arguments) {
  std::vector<std::string> names = arguments.operands();
  if (names == std::vector<std::string>{"all"}) names = names_of(experiments());
  for (const std::string& name : names) {
    require_memory_for(static_cast<double>(
        size_of(find_named(experiments(), name, "experiment"), arguments).particles));
  }
  const std::filesystem::path out = out_folder_from(arguments);
  Results results = start_results("reproduce");
  for (const std::string& name : names) {
    perform(find_named(experiments(), name, "experiment"), arguments, results);
    // What has taken hours must outlast a later failure; `report` renders it.
    write_results(results, out);
  }
  return finish(results, out, !arguments.has("quiet"));
}

}  // namespace

Command reproduce_command() {
  std::string description =
      "Prints the paper's figures beside ours, and whether each claim holds. NAME is all, or:\n\n";
  for (const Experiment& experiment : experiments()) {
    description += fmt::format("  {:<22}{}\n", experiment.name, experiment.source);
  }
  return {"reproduce",
          "Run a paper's experiment again, and judge its claims",
          description + "\nExample: sphbench reproduce ihmsen-table1 --particles 100k",
          {{"NAME..."},
           {{"Size",
             {{"particles", "N", "number of particles (default: few enough for about a minute)"},
              {"time", "S", "seconds to simulate in each run"},
              {"paper-size", "", "default to the paper's own size and length"},
              {"strict", "", "exit with 1 unless every claim holds"}}},
            general_options(out_folder_option(), "default: auto")}},
          reproduce};
}

}  // namespace sphbench
