#include "cli/options/run_options.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "cli/options/common.hpp"
#include "io/scenes/splishsplash_scene.hpp"
#include "solvers/schemes/solver_table.hpp"

namespace sphbench {
namespace {

constexpr NumberRange coefficient_range{0, 1e6};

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

void apply_scene_options(const Arguments& arguments, Scene& scene) {
  apply_conventions(arguments, scene.conventions);
  if (scene.conventions.support <= scene.conventions.spacing) {
    throw InputError("--support must exceed the particle spacing, or no particle has a neighbour");
  }
  scene.duration = arguments.number("time", seconds_range).value_or(scene.duration);
  if (const auto name = arguments.text("walls"))
    scene.walls = find_named(wall_names, *name, "kind of wall").value;
  if (scene.is_mixture() && arguments.has("viscosity")) {
    throw InputError("--viscosity applies to one fluid; " + scene.name +
                     " gives each material its own");
  }
  if (!scene.is_mixture() && arguments.has("interface-tension")) {
    throw InputError("--interface-tension needs a scene with several fluids");
  }
  scene.interface_tension =
      arguments.number("interface-tension", coefficient_range).value_or(scene.interface_tension);
  if (const auto model = arguments.text("viscosity-model")) {
    scene.viscosity.model = find_named(viscosity_names, *model, "viscosity model").value;
    if (!arguments.has("viscosity")) throw InputError("--viscosity-model needs --viscosity too");
  }
  scene.viscosity.coefficient =
      arguments.number("viscosity", coefficient_range).value_or(scene.viscosity.coefficient);
  scene.cohesion = arguments.number("tension", coefficient_range).value_or(scene.cohesion);
  scene.colour_tension =
      arguments.number("colour-tension", coefficient_range).value_or(scene.colour_tension);
  scene.cohesion_core = arguments.number("tension-core", {0, 8}).value_or(scene.cohesion_core);
}

void apply_method_options(const Arguments& arguments, SolverSettings& s) {
  const auto choose = [&](const char* option, const auto& table, auto& setting) {
    if (const auto name = arguments.text(option)) setting = find_named(table, *name, option).value;
  };
  choose("density", density_form_names, s.density_form);
  choose("pressure-force", pressure_force_names, s.pressure_force);
  choose("step-rule", step_rule_names, s.step_rule);
  choose("corrected-kernel", std::array<Named<bool>, 2>{{{"on", true}, {"off", false}}},
         s.corrected_kernel);
  if (arguments.text("dt") != "auto") arguments.refuse_both("dt", "step-rule");
  if (s.step_rule != StepRule::becker && arguments.has("cfl"))
    throw InputError("--cfl applies to the step rule becker");
  if (arguments.has("step-rule")) s.fixed_dt.reset();
  if (const auto factor = arguments.number("step-factor", step_factor_range)) {
    s.step_factor = factor;
  }
  if (const auto speed = arguments.number("cut-off", cut_off_range)) s.cut_off = speed;
}

void apply_solver_options(const Arguments& arguments, SolverSettings& s) {
  if (arguments.has("pressure-solve")) apply_pressure_solve(arguments, s);
  for (const std::string& option : arguments.given()) {
    if (!applies_to(option, s.solver)) {
      throw InputError(fmt::format("--{} does not apply to {}", option, s.solver));
    }
  }
  apply_method_options(arguments, s);
  if (arguments.text("dt") != "auto") arguments.refuse_both("dt", "cfl");
  arguments.refuse_both("eta", "stiffness");

  if (const auto eta = arguments.fraction("eta", eta_range)) {
    s.eta = eta;
    s.stiffness.reset();
  }
  if (arguments.has("dt")) {
    s.fixed_dt =
        arguments.text("dt") == "auto" ? std::nullopt : arguments.number("dt", seconds_range);
  }
  if (const auto cfl = arguments.number("cfl", cfl_range)) {
    s.cfl = *cfl;
    s.fixed_dt.reset();
  }
  if (const auto name = arguments.text("stop-on")) {
    s.stop_on = find_named(stop_names, *name, "criterion").value;
  }
  if (const auto n = arguments.count("min-iterations", iterations_range)) {
    s.min_iterations = static_cast<int>(*n);
  }
  if (const auto n = arguments.count("max-iterations", iterations_range)) {
    s.max_iterations = static_cast<int>(*n);
  }
  if (arguments.has("min-iterations") && s.min_iterations > s.max_iterations) {
    throw InputError("--min-iterations exceeds the cap of " + std::to_string(s.max_iterations) +
                     "; raise --max-iterations");
  }
  if (const auto omega = arguments.number("relaxation", relaxation_range)) s.relaxation = omega;
  if (const auto name = arguments.text("source-term")) {
    s.source_term = find_named(source_term_names, *name, "source term").value;
  }
  if (const auto name = arguments.text("eos")) {
    s.state_equation = find_named(state_equation_names, *name, "equation of state").value;
  }
  if (const auto stiffness = arguments.number("stiffness", stiffness_range))
    s.stiffness = stiffness;
}

}  // namespace

bool applies_to(const std::string& option, const std::string& solver) {
  for (const char* own : {"density", "pressure-force", "step-rule", "step-factor", "cut-off"}) {
    if (option == own) return solver == "wcsph";
  }
  if (option == "corrected-kernel") return solver == "pcisph";
  if (option == "eos" || option == "stiffness") return solver == "wcsph";
  if (option == "stop-on" || option.ends_with("-iterations")) return solver != "wcsph";
  if (option == "source-term") return solver == "iisph" || solver == "isph";
  return option != "relaxation" || find_solver(solver).projects;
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
  return {{"Scene",
           {{"particles", "N", "the nearest count that the scene allows, such as 100k"},
            {"case", "NAME", "of a scene that has several (default: its first)"},
            {"walls", "NAME", "weighted (default), balanced, unweighted or penalty"},
            {"interface-tension", "N/M", "between the fluids of a scene that has several"},
            {"time", "S", "seconds to simulate (default: the scene's)"},
            {"steps", "N", "steps to take, in place of a time"},
            {"viscosity-model", "NAME", comma_separated(names_of(viscosity_names))},
            {"viscosity", "X", "alpha for artificial, m^2/s for the others"},
            {"tension", "KAPPA", "strength of Becker's cohesion"},
            {"colour-tension", "N/M", "Hu and Adams' surface tension"},
            {"tension-core", "X",
             "spacings within which its kernel is held (default: 1.3; 0 as printed)"}}},
          {"Solver",
           {{"solver", "NAME",
             comma_separated(names_of(solver_table())) + " (default: iisph, or the file's)"},
            {"eta", "X", "allowed compression, as 0.01% or 0.0001 (default: 0.1%; 1% for wcsph)"},
            {"dt", "S", "a fixed time step, or auto to adapt (default: the scene's own)"},
            {"cfl", "X", "spacings that a particle may move in an adaptive step (default: 0.4)"},
            pressure_solve_option(),
            {"stop-on", "NAME", "stop iterating on the mean (default) or the max compression"},
            {"min-iterations", "N", "default: 3 for pcisph, 2 for the others"},
            {"max-iterations", "N", "the cap, whose hits are counted (default: 1000)"},
            {"relaxation", "X", "Jacobi's factor (default: 0.5, less for a support above 2 d)"},
            {"source-term", "NAME", "velocity (iisph's default) or position (isph's)"},
            {"eos", "NAME", "wcsph's equation of state: tait (default) or gas"},
            {"stiffness", "PA", "wcsph's B, in place of the one derived from --eta"},
            {"density", "NAME", "wcsph's: summation (default), continuity or mass-weighted"},
            {"pressure-force", "NAME", "wcsph's: symmetric (default) or mueller"},
            {"step-rule", "NAME", "wcsph's: becker (default), or Goswami's cfl or goswami"},
            {"step-factor", "X", "of goswami's long step (default: from the stiffness)"},
            {"cut-off", "M/S", "wcsph: slower particles stand still, as Goswami has it"},
            {"corrected-kernel", "on|off", "pcisph: Nie's kernel correction (default: off)"}}},
          convention_options()};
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
  apply_scene_options(arguments, request.scene);
  apply_solver_options(arguments, request.settings);
  if (const std::string reason = refusal(request.scene, request.settings); !reason.empty())
    throw InputError(reason);
  return request;
}

}  // namespace sphbench
