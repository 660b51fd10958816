#include "cli/options/sweep_plan.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

#include "cli/options/common.hpp"
#include "cli/options/run_options.hpp"
#include "io/scenes/splishsplash_scene.hpp"
#include "io/scenes/study_file.hpp"
#include "io/text/json_object.hpp"
#include "kernels/threads/team.hpp"
#include "solvers/options/option_table.hpp"
#include "solvers/options/preset.hpp"
#include "solvers/schemes/solver_table.hpp"
#include "verification/scenes/preset_choice.hpp"

namespace sphbench {
namespace {

// Their record would take gigabytes. More is a slip, or several studies.
constexpr double max_sweep_runs = 2000;

/// What a list may hold, from the slowest to change to the fastest. The report tells runs apart by
/// these alone.
constexpr std::array swept{"particles", "backend",        "threads", "preset",
                           "solver",    "pressure-solve", "eta",     "dt"};

using Choice = std::map<std::string, std::string>;

bool is_swept(const std::string& option) {
  return std::find(swept.begin(), swept.end(), option) != swept.end();
}

std::vector<std::string> sweep_option_names() {
  std::vector<std::string> names{"backend", "threads"};
  for (const OptionGroup& group : sweep_options()) {
    for (const Option& option : group.options) names.push_back(option.name);
  }
  return names;
}

/// Those that can run the scene under each of the grid's presets.
std::vector<std::string> solvers_for(const std::string& name, const OptionGrid& grid) {
  std::vector<std::optional<Preset>> presets;
  if (!grid.contains("preset")) presets.emplace_back();
  for (std::size_t k = 0; grid.contains("preset") && k < grid.at("preset").size(); ++k)
    presets.emplace_back(find_named(preset_names, grid.at("preset")[k], "preset").value);
  const std::string chosen_case = grid.contains("case") ? grid.at("case").at(0) : "";
  std::vector<std::string> solvers = names_of(solver_table());
  for (const std::optional<Preset>& preset : presets) {
    const std::shared_ptr<const BuiltinScene> whole = own_scene_under(name, preset, chosen_case);
    const BuiltinScene* own =
        whole && !chosen_case.empty() ? &whole->find_case(chosen_case) : whole.get();
    const Scene scene = own != nullptr
                            ? own->with_particles(static_cast<double>(own->quick_particles))
                            : read_splishsplash_scene(name, SolverSettings{}.solver,
                                                      preset.value_or(Preset::published))
                                  .scene;
    std::string reason;
    std::erase_if(solvers, [&](const std::string& solver) {
      if (own != nullptr && !own->is_for(solver)) return true;
      SolverSettings settings{solver};
      apply_preset(scene.preset, settings);
      const std::string refused = refusal_naming_preset(scene, settings);
      if (reason.empty()) reason = refused;
      return !refused.empty();
    });
    if (solvers.empty()) throw InputError(fmt::format("{}: {}", name, reason));
  }
  return solvers;
}

Study study_from(const Arguments& arguments) {
  const std::string& operand = arguments.operands()[0];
  const std::vector<std::string> names = sweep_option_names();
  std::optional<Study> study;
  if (std::error_code unknown;
      !is_builtin_scene(operand) && std::filesystem::exists(operand, unknown)) {
    study = read_study(operand, names);
  }
  if (!study) study = Study{operand, {{}}};
  double runs = 0;
  for (OptionGrid& grid : study->grids) {
    if (arguments.has("time") || arguments.has("steps"))
      std::erase_if(grid,
                    [](const auto& item) { return item.first == "time" || item.first == "steps"; });
    for (const std::string& name : names) {
      if (arguments.has(name)) grid[name] = arguments.list(name);
    }
    if (!grid.contains("solver")) grid["solver"] = solvers_for(study->scene, grid);
    double combinations = 1;
    for (const auto& [name, values] : grid) {
      if (values.size() > 1 && !is_swept(name)) {
        throw InputError(
            fmt::format("{} takes one value; lists are for: {}", name, fmt::join(swept, ", ")));
      }
      combinations *= static_cast<double>(values.size());
    }
    runs += combinations;
  }
  if (runs > max_sweep_runs) {
    throw InputError(
        fmt::format("the sweep has {:g} runs; at most {:g} are allowed", runs, max_sweep_runs));
  }
  return *study;
}

std::vector<Choice> combinations_of(const OptionGrid& grid) {
  std::vector<Choice> choices(1);
  for (const auto& [name, values] : grid) choices[0][name] = values[0];
  for (const char* name : swept) {
    if (!grid.contains(name)) continue;
    std::vector<Choice> longer;
    for (const Choice& choice : choices) {
      for (const std::string& value : grid.at(name)) longer.emplace_back(choice)[name] = value;
    }
    choices = std::move(longer);
  }
  return choices;
}

/// Drops what the solver has no use for, so that one list can serve several solvers.
void fit_to_solver(Choice& choice) {
  const SolverEntry& solver = find_solver(choice.at("solver"));
  std::erase_if(choice, [&](const auto& item) {
    const OptionRow* row = find_option(item.first);
    if (row == nullptr) return false;
    if (row->takes_value == nullptr) return !row->is_for(solver);
    return !row->takes_value(solver, choice_value(*row, item.second));
  });
}

RunRequest request_of(const Choice& choice, const std::string& scene,
                      std::vector<std::string>& warnings) {
  Syntax syntax{{}, sweep_options()};
  syntax.groups.push_back(general_options(out_folder_option(), ""));
  std::vector<std::string> words;
  for (const auto& [name, value] : choice) words.insert(words.end(), {"--" + name, value});
  return request_from(Arguments("sweep", syntax, words), scene, warnings);
}

/// With the swept values as they were understood, so that 0.1% and 0.001 are one run. The default
/// back end and thread count stay unresolved, since hosts may differ in them.
std::string key_of(Choice choice, const RunRequest& r, const std::string& scene_text) {
  choice["particles"] = fmt::format("{}", r.scene.conventions.spacing);
  choice["pressure-solve"] = label_of(r.settings);
  choice["eta"] = fmt::format("{}", eta_of(r.settings));
  choice["dt"] = fmt::format("{}", r.settings.fixed_dt.value_or(0));
  choice["preset"] = name_of(preset_names, r.scene.preset);
  if (r.scene.preset == Preset::published) choice.erase("preset");
  choice.try_emplace("backend", "auto");
  std::string text = scene_text;
  for (const auto& [name, value] : choice) text += fmt::format("\n{}={}", name, value);
  return sweep_key(text, r.scene);
}

std::string description_of(const Choice& choice, const RunRequest& request) {
  std::string text = label_of(request.settings);
  for (const char* name : {"preset", "dt", "eta", "particles", "backend", "threads"}) {
    if (choice.contains(name)) text += fmt::format(" {}={}", name, choice.at(name));
  }
  return text;
}

}  // namespace

std::vector<OptionGroup> sweep_options() {
  std::vector<OptionGroup> groups = simulation_options();
  for (OptionGroup& group : groups) {
    for (Option& option : group.options) {
      if (is_swept(option.name)) option.value_name = "LIST";
      if (option.name == "solver")
        option.help = comma_separated(names_of(solver_table())) + " (default: all)";
      if (option.name == "dt")
        option.help = "fixed steps in seconds, or auto to adapt (default: the scene's own)";
    }
  }
  return groups;
}

std::vector<SweepItem> plan_from(const Arguments& arguments, std::vector<std::string>& warnings) {
  const Study study = study_from(arguments);
  std::vector<SweepItem> items;
  std::set<std::string> keys;
  std::set<std::string> noted;
  std::string scene_text;
  for (const OptionGrid& grid : study.grids) {
    for (Choice& choice : combinations_of(grid)) {
      fit_to_solver(choice);
      std::vector<std::string> own_warnings;
      const RunRequest request = request_of(choice, study.scene, own_warnings);
      noted.insert(own_warnings.begin(), own_warnings.end());
      if (scene_text.empty()) {
        scene_text = is_builtin_scene(study.scene) ? study.scene : read_json(study.scene).dump();
      }
      const std::string key = key_of(choice, request, scene_text);
      if (!keys.insert(key).second) continue;
      items.push_back({key, description_of(choice, request),
                       [choice, scene = study.scene] {
                         std::vector<std::string> known;
                         return request_of(choice, scene, known);
                       },
                       choice.contains("threads")});
    }
  }
  warnings.assign(noted.begin(), noted.end());
  return items;
}

}  // namespace sphbench
