#include "cli/options/run_options.hpp"

#include "cli/options/common.hpp"
#include "cli/options/table_flags.hpp"
#include "solvers/schemes/solver_table.hpp"

namespace sphbench {

Option preset_option() {
  return {"preset", "NAME",
          "published, the papers' methods, or accurate, for loads, waves and viscous flow; it "
          "sets only defaults (default: the scene's, or published)"};
}

Option measurements_option() {
  return {"measurements", "FILES",
          "a list of tables with an experiment's full record, to draw and judge spheric-2 against"};
}

bool add_record(const Arguments& arguments, RunRequest& request) {
  if (request.builtin == nullptr || request.builtin->channels.empty()) return false;
  for (const std::string& file : arguments.files("measurements")) {
    for (MeasuredSeries& series : read_measured_record(file, request.builtin->channels)) {
      request.record.push_back(std::move(series));
    }
  }
  return true;
}

std::vector<OptionGroup> simulation_options() {
  OptionGroup scene{"Scene",
                    {{"particles", "N", "about how many particles, such as 100k"},
                     {"case", "NAME", "which variant of the scene (default: its first)"},
                     preset_option(),
                     {"steps", "N", "steps to take, in place of a time"}}};
  OptionGroup solver{"Solver", {}};
  for (const OptionRow& row : option_table()) {
    if (row.has_flag()) (row.member.of_scene ? scene : solver).options.push_back(option_of(row));
  }
  return {scene, solver, convention_options()};
}

Scene scene_from(const Arguments& arguments, const std::string& name,
                 std::vector<std::string>& warnings) {
  RunRequest request = load_scene(arguments, {name}, warnings);
  apply_conventions(arguments, request.scene.conventions);
  return request.scene;
}

RunRequest request_from(const Arguments& arguments, const std::string& name,
                        std::vector<std::string>& warnings, const Communicator& ranks) {
  if (const auto solver = arguments.text("solver")) find_solver(*solver);
  RunRequest request = load_scene(arguments, {name}, warnings, ranks);
  apply_run_options(arguments, {name}, request);
  require_runnable(request);
  return request;
}

}  // namespace sphbench
