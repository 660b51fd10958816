#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "bench/sweep/spacing_ladder.hpp"
#include "cli/options/common.hpp"
#include "cli/options/run_options.hpp"
#include "cli/options/sweep_plan.hpp"
#include "io/results/refinement.hpp"
#include "io/text/number.hpp"
#include "solvers/schemes/solver_table.hpp"
#include "verification/judges/theory_error.hpp"
#include "verification/scenes/preset_choice.hpp"

namespace sphbench {
namespace {

// The eighth is eight times finer than the scene's own, at 500 times the cost in 2D.
constexpr double max_levels = 8;

bool is_one_of(const std::string& name, std::initializer_list<std::string_view> names) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

bool names_a_series(const std::string& option) {
  return is_one_of(option, {"solver", "preset", "pressure-solve"});
}

/// Those of `run` that can hold at every spacing.
std::vector<OptionGroup> options_for_each_run() {
  std::vector<OptionGroup> groups = simulation_options();
  for (OptionGroup& group : groups) {
    std::erase_if(group.options, [](const Option& option) {
      return is_one_of(option.name, {"particles", "radius", "steps", "mass"});
    });
    for (Option& option : group.options) {
      if (names_a_series(option.name)) option.value_name = "LIST";
      if (option.name == "solver")
        option.help = comma_separated(names_of(solver_table())) + " (default: all)";
      if (option.name == "support")
        option.help = "in metres at the scene's own spacing; the other spacings keep that ratio";
    }
  }
  return groups;
}

std::vector<double> listed_lengths(const Arguments& arguments, const std::string& name,
                                   double longest) {
  std::vector<double> lengths;
  for (const std::string& word : arguments.list(name)) {
    const double length = parse_number(word).value_or(NAN);
    if (!(length >= 2 * radius_range.low && length <= longest)) {
      throw InputError(fmt::format("--{} must list numbers from {:g} to {:g}, not '{}'", name,
                                   2 * radius_range.low, longest, word));
    }
    lengths.push_back(length);
  }
  return lengths;
}

/// The coarsest first.
std::vector<double> spacings_from(const Arguments& arguments, const BuiltinScene& scene, int dim) {
  std::vector<std::string> ways = arguments.given();
  std::erase_if(ways, [](const std::string& name) {
    return !is_one_of(name, {"levels", "particles", "spacings", "radius"});
  });
  if (ways.size() > 1) arguments.refuse_both(ways[0], ways[1]);
  if (ways.empty() || arguments.has("levels")) {
    return spacing_ladder(
        scene, arguments.count("levels", {least_spacings, max_levels}).value_or(least_spacings),
        dim);
  }
  std::vector<double> spacings = listed_lengths(arguments, "spacings", scene.reference_length);
  for (const double radius : listed_lengths(arguments, "radius", scene.reference_length / 2))
    spacings.push_back(2 * radius);
  for (const std::size_t count : arguments.counts("particles", particles_range))
    spacings.push_back(scene.with_particles(static_cast<double>(count), dim).conventions.spacing);
  std::sort(spacings.begin(), spacings.end(), std::greater<>());
  spacings.erase(std::unique(spacings.begin(), spacings.end()), spacings.end());
  if (spacings.size() < least_spacings) {
    throw InputError(fmt::format("an order needs {} different spacings, and --{} gives {}",
                                 least_spacings, ways[0], spacings.size()));
  }
  return spacings;
}

OptionGrid shared_options(const Arguments& arguments) {
  std::vector<std::string> names{"backend", "threads", "error"};
  for (const OptionGroup& group : options_for_each_run()) {
    for (const Option& option : group.options) names.push_back(option.name);
  }
  OptionGrid grid;
  for (const std::string& name : names) {
    if (!arguments.has(name)) continue;
    grid[name] = arguments.list(name);
    if (grid[name].size() > 1 && !names_a_series(name)) {
      throw InputError(
          fmt::format("--{} takes one value; lists are for the spacings, --solver, --preset and "
                      "--pressure-solve",
                      name));
    }
  }
  return grid;
}

/// A grid for each spacing.
Study study_of_spacings(const Arguments& arguments) {
  const std::string& name = arguments.operands()[0];
  const std::shared_ptr<const BuiltinScene> whole = own_scene(name);
  if (!whole) throw InputError(lack_of_theory(name, nullptr));
  const BuiltinScene& scene =
      arguments.has("case") ? whole->find_case(*arguments.text("case")) : *whole;
  if (scene.plan->fixed_spacing) {
    throw InputError(name +
                     " cannot be refined: it places its particles one by one, at its own spacing");
  }
  const int dim = arguments.has("dim") ? dim_from(arguments) : 0;
  const Scene own = scene.with_particles(static_cast<double>(scene.quick_particles), dim);
  if (!planned_theory_error(scene, own, arguments.text("error").value_or("")))
    throw InputError(lack_of_theory(name, whole.get()));
  const double own_spacing = own.conventions.spacing;
  const auto support = arguments.number("support", {own_spacing, 8 * own_spacing});
  Study study{name, {}};
  for (const double spacing : spacings_from(arguments, scene, dim)) {
    OptionGrid& grid = study.grids.emplace_back(shared_options(arguments));
    grid["radius"] = {fmt::format("{}", spacing / 2)};
    if (support) grid["support"] = {fmt::format("{}", *support / own_spacing * spacing)};
  }
  return study;
}

ExitCode converge(const Arguments& arguments) {
  std::vector<std::string> warnings;
  SweepRequest request = plan_of(study_of_spacings(arguments), SweepGoal::order, warnings);
  request.least_order = arguments.number("least-order", {0, 10});
  return carry_out(std::move(request), arguments, warnings);
}

}  // namespace

Command converge_command() {
  Syntax syntax{
      {"SCENE"},
      {{"Refinement",
        {{"levels", "N",
          "how many spacings, each 1.4 times finer; the second is the scene's own (default: 3)"},
         {"spacings", "LIST", "three or more in metres, in place of --levels"},
         {"radius", "LIST", "or as particle radii, which are half the spacings"},
         {"particles", "LIST", "or as the nearest counts that the scene allows, such as 1k,4k,16k"},
         error_option(),
         {"least-order", "X", "fail if the fitted order is lower"},
         {"fresh", "", "run again what is already stored in DIR/runs"}}}}};
  for (const OptionGroup& group : options_for_each_run()) syntax.groups.push_back(group);
  syntax.groups.push_back(general_options(out_folder_option(), "default: auto"));
  return {
      "converge", "Refine a scene, and give each solver's order of convergence",
      "Runs SCENE at three or more spacings, and fits the order at which its error against\n"
      "theory falls. SCENE is a built-in scene with theory or data, or a scene file that has a\n"
      "check with an expected value. The scene's own limits are not applied. Exits with 1 if a\n"
      "run fails, the error grows, or the order is under --least-order. Runs are stored as they\n"
      "end, and the same command resumes.\n\n"
      "Example: sphbench converge elliptical-drop --solver wcsph --preset published,accurate",
      syntax, converge};
}

}  // namespace sphbench
