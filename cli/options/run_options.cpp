#include "cli/options/run_options.hpp"

#include "cli/options/common.hpp"
#include "cli/options/table_flags.hpp"
#include "io/scenes/splishsplash_scene.hpp"
#include "solvers/schemes/solver_table.hpp"
#include "verification/scenes/preset_choice.hpp"

namespace sphbench {
namespace {

void load_builtin(const Arguments& arguments, const BuiltinScene& whole, const Communicator& ranks,
                  RunRequest& request) {
  const BuiltinScene& builtin =
      arguments.has("case") ? whole.find_case(*arguments.text("case")) : whole;
  arguments.refuse_both("particles", "radius");
  const int dim = arguments.has("dim") ? dim_from(arguments) : 0;
  const auto radius = arguments.number("radius", {radius_range.low, builtin.reference_length / 2});
  const auto particles =
      arguments.count("particles", particles_range).value_or(builtin.quick_particles);
  request.builtin = &builtin;
  request.scene = radius ? builtin.with_spacing(2 * *radius, dim)
                         : builtin.with_particles(static_cast<double>(particles), dim, ranks);
  request.settings = builtin.settings_for(arguments.text("solver").value_or(""));
}

void load_file(const Arguments& arguments, const std::string& path, Preset preset,
               RunRequest& request, std::vector<std::string>& warnings) {
  SceneFile file = read_splishsplash_scene(path, arguments.text("solver").value_or(""), preset);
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
          std::vector<std::string>& warnings, const Communicator& ranks = Communicator::alone()) {
  const std::optional<Preset> preset = preset_from(arguments);
  request.file = own_scene_under(name, preset, arguments.text("case").value_or(""));
  if (request.file) return load_builtin(arguments, *request.file, ranks, request);
  if (arguments.has("case")) throw InputError(name + " has no cases");
  load_file(arguments, name, preset.value_or(Preset::published), request, warnings);
}

/// The scene and settings as the file alone has them, without a preset.
RunRequest without_preset(const std::string& name, const RunRequest& request) {
  RunRequest plain;
  if (request.builtin == nullptr) {
    SceneFile file = read_splishsplash_scene(name, request.settings.solver);
    plain.scene = std::move(file.scene);
    plain.settings = file.settings;
    return plain;
  }
  const std::string& own_case = request.builtin->case_name();
  const auto whole = own_scene_under(name, Preset::published, own_case);
  const BuiltinScene& builtin = own_case.empty() ? *whole : whole->find_case(own_case);
  plain.scene = builtin.with_spacing(builtin.plan->spacing);
  plain.settings = builtin.settings_for(request.settings.solver);
  return plain;
}

/// A preset's defaults give way where a flag takes away what they need.
void let_preset_yield(const Arguments& arguments, const std::string& name, RunRequest& request) {
  if (request.scene.preset == Preset::published) return;
  const bool drops_evolved_density = arguments.has("evolved-density")
                                         ? arguments.text("evolved-density") == "off"
                                         : arguments.has("density");
  if (!drops_evolved_density && !arguments.has("cfl")) return;
  const RunRequest plain = without_preset(name, request);
  SolverSettings& settings = request.settings;
  if (arguments.has("cfl")) settings.step_rule = plain.settings.step_rule;
  if (!drops_evolved_density) return;
  settings.evolved_density = plain.settings.evolved_density;
  settings.density_diffusion = plain.settings.density_diffusion;
  // A density sum is low at a free surface, where unclamped pressure would then pull.
  settings.negative_pressure = plain.settings.negative_pressure;
  if (capabilities_of(settings.solver).equation_of_state)
    request.scene.hydrostatic_start = plain.scene.hydrostatic_start;
}

}  // namespace

Option preset_option() {
  return {"preset", "NAME",
          "published, the papers' methods, or accurate, for loads, waves and viscous flow; it "
          "sets only defaults (default: the scene's, or published)"};
}

std::optional<Preset> preset_from(const Arguments& arguments) {
  const std::optional<std::string> name = arguments.text("preset");
  if (!name) return std::nullopt;
  return find_named(preset_names, *name, "preset").value;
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
  RunRequest request;
  load(arguments, name, request, warnings);
  apply_conventions(arguments, request.scene.conventions);
  return request.scene;
}

RunRequest request_from(const Arguments& arguments, const std::string& name,
                        std::vector<std::string>& warnings, const Communicator& ranks) {
  RunRequest request;
  request.backend = find_backend(arguments.text("backend").value_or("auto"));
  request.threads = threads_from(arguments);
  arguments.refuse_both("time", "steps");
  request.steps = arguments.count("steps", {0, 999'999'999});
  if (const auto solver = arguments.text("solver")) find_solver(*solver);

  load(arguments, name, request, warnings, ranks);
  Conventions& conventions = request.scene.conventions;
  apply_conventions(arguments, conventions);
  if (conventions.support <= conventions.spacing) {
    throw InputError("--support must exceed the particle spacing, or no particle has a neighbour");
  }
  let_preset_yield(arguments, name, request);
  apply_flags(flags_from(arguments), request.scene, request.settings);
  if (const std::string reason = refusal_naming_preset(request.scene, request.settings);
      !reason.empty())
    throw InputError(reason);
  return request;
}

}  // namespace sphbench
