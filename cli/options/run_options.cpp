#include "cli/options/run_options.hpp"

#include "cli/options/common.hpp"
#include "cli/options/table_flags.hpp"
#include "io/scenes/splishsplash_scene.hpp"
#include "solvers/schemes/solver_table.hpp"

namespace sphbench {
namespace {

void load_builtin(const Arguments& arguments, const BuiltinScene& whole, RunRequest& request) {
  const BuiltinScene& builtin =
      arguments.has("case") ? whole.find_case(*arguments.text("case")) : whole;
  arguments.refuse_both("particles", "radius");
  const int dim = arguments.has("dim") ? dim_from(arguments) : 0;
  const auto radius = arguments.number("radius", {radius_range.low, builtin.reference_length / 2});
  const auto particles =
      arguments.count("particles", particles_range).value_or(builtin.quick_particles);
  request.builtin = &builtin;
  request.scene = radius ? builtin.with_spacing(2 * *radius, dim)
                         : builtin.with_particles(static_cast<double>(particles), dim);
  request.settings = builtin.settings_for(arguments.text("solver").value_or(""));
}

void load_file(const Arguments& arguments, const std::string& path, RunRequest& request,
               std::vector<std::string>& warnings) {
  SceneFile file = read_splishsplash_scene(path, arguments.text("solver").value_or(""));
  const Conventions& own = file.scene.conventions;
  if (arguments.has("particles") || (arguments.has("dim") && dim_from(arguments) != own.dim) ||
      arguments.number("radius", radius_range).value_or(own.spacing / 2) != own.spacing / 2) {
    throw InputError("--particles, --radius and --dim do not apply to a SPlisHSPlasH scene; " +
                     path + " sets its own");
  }
  request.scene = std::move(file.scene);
  request.settings = file.settings;
  warnings = file.warnings;
  request.frames_per_second = file.frames_per_second;
}

void load(const Arguments& arguments, const std::string& name, RunRequest& request,
          std::vector<std::string>& warnings) {
  request.file = own_scene(name);
  if (request.file) return load_builtin(arguments, *request.file, request);
  if (arguments.has("case")) throw InputError(name + " has no cases");
  load_file(arguments, name, request, warnings);
}

}  // namespace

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
                    {{"particles", "N", "the nearest count that the scene allows, such as 100k"},
                     {"case", "NAME", "of a scene that has several (default: its first)"},
                     {"steps", "N", "steps to take, in place of a time"}}};
  OptionGroup solver{"Solver", {}};
  for (const OptionRow& row : option_table()) {
    if (row.has_flag()) (row.member.of_scene ? scene : solver).options.push_back(option_of(row));
  }
  return {scene, solver, convention_options()};
}

Scene scene_from(const Arguments& arguments, const std::string& name,
                 std::vector<std::string>& warnings) {
  RunRequest request;
  load(arguments, name, request, warnings);
  apply_conventions(arguments, request.scene.conventions);
  return request.scene;
}

RunRequest request_from(const Arguments& arguments, const std::string& name,
                        std::vector<std::string>& warnings) {
  RunRequest request;
  request.backend = find_backend(arguments.text("backend").value_or("auto"));
  request.threads = threads_from(arguments);
  arguments.refuse_both("time", "steps");
  request.steps = arguments.count("steps", {0, 999'999'999});
  if (const auto solver = arguments.text("solver")) find_solver(*solver);

  load(arguments, name, request, warnings);
  Conventions& conventions = request.scene.conventions;
  apply_conventions(arguments, conventions);
  if (conventions.support <= conventions.spacing) {
    throw InputError("--support must exceed the particle spacing, or no particle has a neighbour");
  }
  apply_flags(flags_from(arguments), request.scene, request.settings);
  if (const std::string reason = refusal(request.scene, request.settings); !reason.empty())
    throw InputError(reason);
  return request;
}

}  // namespace sphbench
