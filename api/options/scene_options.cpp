#include "api/options/scene_options.hpp"

#include "api/options/particle_options.hpp"
#include "io/scenes/splishsplash_scene.hpp"
#include "solvers/schemes/solver_table.hpp"
#include "verification/scenes/preset_choice.hpp"

namespace sphbench {
namespace {

void load_builtin(const GivenOptions& given, const BuiltinScene& whole, const Communicator& ranks,
                  RunRequest& request) {
  const BuiltinScene& builtin = given.has("case") ? whole.find_case(*given.text("case")) : whole;
  given.refuse_both("particles", "radius");
  const int dim = given.has("dim") ? dim_from(given) : 0;
  const auto radius = given.number("radius", {radius_range.low, builtin.reference_length / 2});
  const auto particles =
      given.count("particles", particles_range).value_or(builtin.quick_particles);
  request.builtin = &builtin;
  request.scene = radius ? builtin.with_spacing(2 * *radius, dim)
                         : builtin.with_particles(static_cast<double>(particles), dim, ranks);
  request.settings = builtin.settings_for(given.text("solver").value_or(""));
}

void load_file(const GivenOptions& given, const std::string& path, Preset preset,
               RunRequest& request, std::vector<std::string>& warnings) {
  SceneFile file = read_splishsplash_scene(path, given.text("solver").value_or(""), preset);
  const Conventions& own = file.scene.conventions;
  if (given.has("particles") || (given.has("dim") && dim_from(given) != own.dim) ||
      given.number("radius", radius_range).value_or(own.spacing / 2) != own.spacing / 2) {
    throw InputError("--particles, --radius and --dim do not apply to a SPlisHSPlasH scene; " +
                     path + " sets its own");
  }
  request.scene = std::move(file.scene);
  request.settings = file.settings;
  warnings = file.warnings;
  request.frames_per_second = file.frames_per_second;
}

/// The scene and settings as the file alone has them, without a preset.
RunRequest without_preset(const SceneSource& source, const RunRequest& request) {
  RunRequest plain;
  if (request.builtin == nullptr) {
    SceneFile file = read_splishsplash_scene(source.name, request.settings.solver);
    plain.scene = std::move(file.scene);
    plain.settings = file.settings;
    return plain;
  }
  const std::string& own_case = request.builtin->case_name();
  const auto whole = source.under(Preset::published, own_case);
  const BuiltinScene& builtin = own_case.empty() ? *whole : whole->find_case(own_case);
  plain.scene = builtin.with_spacing(builtin.plan->spacing);
  plain.settings = builtin.settings_for(request.settings.solver);
  return plain;
}

/// A preset's defaults give way where a flag takes away what they need.
void let_preset_yield(const GivenOptions& given, const SceneSource& source, RunRequest& request) {
  if (request.scene.preset == Preset::published) return;
  const bool drops_evolved_density =
      given.has("evolved-density") ? given.text("evolved-density") == "off" : given.has("density");
  if (!drops_evolved_density && !given.has("cfl")) return;
  const RunRequest plain = without_preset(source, request);
  SolverSettings& settings = request.settings;
  if (given.has("cfl")) settings.step_rule = plain.settings.step_rule;
  if (!drops_evolved_density) return;
  settings.evolved_density = plain.settings.evolved_density;
  settings.density_diffusion = plain.settings.density_diffusion;
  // A density sum is low at a free surface, where unclamped pressure would then pull.
  settings.negative_pressure = plain.settings.negative_pressure;
  if (capabilities_of(settings.solver).equation_of_state)
    request.scene.hydrostatic_start = plain.scene.hydrostatic_start;
}

}  // namespace

std::optional<Preset> preset_from(const GivenOptions& given) {
  const std::optional<std::string> name = given.text("preset");
  if (!name) return std::nullopt;
  return find_named(preset_names, *name, "preset").value;
}

OptionValue value_from(const GivenOptions& given, const OptionRow& row) {
  const std::string name(row.name);
  const std::optional<std::string> text = given.text(name);
  const OptionMember& member = row.member;
  if (!text || (row.takes_auto && text == "auto")) return std::nullopt;
  if (!member.choices.empty()) return choice_value(row, *text);
  if (member.kind == OptionKind::fraction) return given.fraction(name, member.range);
  if (member.kind == OptionKind::whole_number)
    return static_cast<double>(given.count(name, member.range).value_or(0));
  return given.number(name, member.range);
}

std::vector<GivenFlag> flags_from(const GivenOptions& given) {
  std::vector<GivenFlag> flags;
  for (const OptionRow& row : option_table()) {
    if (given.has(std::string(row.name))) flags.push_back({&row, value_from(given, row)});
  }
  return flags;
}

RunRequest load_scene(const GivenOptions& given, const SceneSource& source,
                      std::vector<std::string>& warnings, const Communicator& ranks) {
  RunRequest request;
  const std::optional<Preset> preset = preset_from(given);
  request.file = source.under(preset, given.text("case").value_or(""));
  if (request.file) {
    load_builtin(given, *request.file, ranks, request);
  } else {
    if (given.has("case")) throw InputError(source.name + " has no cases");
    load_file(given, source.name, preset.value_or(Preset::published), request, warnings);
  }
  return request;
}

void apply_run_options(const GivenOptions& given, const SceneSource& source, RunRequest& request) {
  request.backend = find_backend(given.text("backend").value_or("auto"));
  request.threads = threads_from(given);
  given.refuse_both("time", "steps");
  request.steps = given.count("steps", {0, 999'999'999});
  Conventions& conventions = request.scene.conventions;
  apply_conventions(given, conventions);
  if (conventions.support <= conventions.spacing) {
    throw InputError("--support must exceed the particle spacing, or no particle has a neighbour");
  }
  let_preset_yield(given, source, request);
  apply_flags(flags_from(given), request.scene, request.settings);
}

void require_runnable(const RunRequest& request) {
  const std::string reason = refusal_naming_preset(request.scene, request.settings);
  if (!reason.empty()) throw InputError(reason);
}

}  // namespace sphbench
