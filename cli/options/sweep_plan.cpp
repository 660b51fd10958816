#include "cli/options/sweep_plan.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

#include "cli/options/common.hpp"
#include "cli/options/run_options.hpp"
#include "io/scenes/splishsplash_scene.hpp"
#include "io/scenes/study_file.hpp"
#include "io/system/machine.hpp"
#include "io/text/json_object.hpp"
#include "kernels/threads/team.hpp"
#include "solvers/options/option_table.hpp"
#include "solvers/options/preset.hpp"
#include "solvers/schemes/solver_table.hpp"
#include "verification/judges/theory_error.hpp"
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
  for (OptionGrid& grid : study->grids) {
    if (arguments.has("time") || arguments.has("steps"))
      std::erase_if(grid,
                    [](const auto& item) { return item.first == "time" || item.first == "steps"; });
    for (const std::string& name : names) {
      if (arguments.has(name)) grid[name] = arguments.list(name);
    }
  }
  return *study;
}

/// Gives each grid its solvers, and refuses lists that cannot be swept.
void complete(Study& study) {
  double runs = 0;
  for (OptionGrid& grid : study.grids) {
    if (!grid.contains("solver")) grid["solver"] = solvers_for(study.scene, grid);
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
}

/// Takes the key rank-by out of the grids, since it changes no run.
std::optional<SweepGoal> take_ranking(Study& study) {
  constexpr std::array rankings{sweep_goal_names[0], sweep_goal_names[1]};
  std::optional<SweepGoal> goal;
  for (OptionGrid& grid : study.grids) {
    if (!grid.contains("rank-by")) continue;
    const SweepGoal own = find_named(rankings, grid.at("rank-by")[0], "ranking").value;
    if (goal.value_or(own) != own) throw InputError("rank-by must be the same for all of a study");
    goal = own;
    grid.erase("rank-by");
  }
  return goal;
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
std::string text_of(Choice choice, const RunRequest& r) {
  choice["pressure-solve"] = label_of(r.settings);
  choice["eta"] = fmt::format("{}", eta_of(r.settings));
  choice["dt"] = fmt::format("{}", r.settings.fixed_dt.value_or(0));
  choice["preset"] = name_of(preset_names, r.scene.preset);
  if (r.scene.preset == Preset::published) choice.erase("preset");
  choice.try_emplace("backend", "auto");
  std::string text;
  for (const auto& [name, value] : choice) text += fmt::format("\n{}={}", name, value);
  return text;
}

std::string key_of(Choice choice, const RunRequest& r, const std::string& scene_text) {
  choice["particles"] = fmt::format("{}", r.scene.conventions.spacing);
  return sweep_key(scene_text + text_of(choice, r), r.scene);
}

std::string family_of(Choice choice, const RunRequest& r, const std::string& scene_text) {
  for (const char* name : {"particles", "radius", "threads"}) choice.erase(name);
  const Conventions& c = r.scene.conventions;
  choice["support"] = fmt::format("{:g}", c.support / c.spacing);
  return sweep_key(scene_text + text_of(choice, r), {});
}

std::string description_of(const Choice& choice, const RunRequest& request) {
  std::string text = label_of(request.settings);
  for (const char* name : {"preset", "dt", "eta", "particles", "backend", "threads"}) {
    if (choice.contains(name)) text += fmt::format(" {}={}", name, choice.at(name));
  }
  if (choice.contains("radius"))
    text += fmt::format(" spacing={:.4g}", request.scene.conventions.spacing);
  return text;
}

/// Refuses a run that has no error of the kind that the goal needs.
std::optional<Check> error_for(const RunRequest& request, const std::string& chosen,
                               std::optional<SweepGoal> goal, const std::string& scene) {
  std::optional<Check> error;
  if (request.builtin != nullptr)
    error = planned_theory_error(*request.builtin, request.scene, chosen);
  if (!chosen.empty() && !goal) goal = SweepGoal::theory;
  if (goal.value_or(SweepGoal::compression) == SweepGoal::compression) return error;
  if (!error) throw InputError(lack_of_theory(scene, request.file.get()));
  if (goal == SweepGoal::theory && error->unit != "fraction") {
    throw InputError(
        fmt::format("the error {} of {} is no fraction of what is expected, and only "
                    "those are ranked; `converge` takes it",
                    error->name, scene));
  }
  return error;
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
  groups.push_back(
      {"Ranking",
       {{"rank-by", "NAME",
         "compression, or theory for the error against theory or data (default: compression; "
         "theory if the scene has it and a density is evolved, as under the preset accurate)"},
        error_option()}});
  return groups;
}

Option error_option() {
  return {"error", "CHECK",
          "the scene's check that serves as the error against theory (default: its theory-error, "
          "or the worst of its checks with an expected value)"};
}

SweepRequest plan_of(Study study, std::optional<SweepGoal> goal,
                     std::vector<std::string>& warnings) {
  complete(study);
  if (!goal) goal = take_ranking(study);
  SweepRequest plan;
  std::set<std::string> keys;
  std::set<std::string> noted;
  // `converge` and `sweep` may share a folder, but no stored run.
  const std::string mark = goal == SweepGoal::order ? "converge\n" : "";
  std::string scene_text;
  bool all_have_theory = true;
  bool calls_for_theory = false;
  for (const OptionGrid& grid : study.grids) {
    for (Choice& choice : combinations_of(grid)) {
      fit_to_solver(choice);
      std::vector<std::string> own_warnings;
      const RunRequest request = request_of(choice, study.scene, own_warnings);
      noted.insert(own_warnings.begin(), own_warnings.end());
      if (scene_text.empty()) {
        scene_text =
            mark + (is_builtin_scene(study.scene) ? study.scene : read_json(study.scene).dump());
      }
      const std::string key = key_of(choice, request, scene_text);
      if (!keys.insert(key).second) continue;
      const std::string chosen = choice.contains("error") ? choice.at("error") : "";
      const std::optional<Check> error = error_for(request, chosen, goal, study.scene);
      all_have_theory = all_have_theory && error && error->unit == "fraction" && !request.steps;
      calls_for_theory = calls_for_theory || request.settings.evolved_density || !chosen.empty();
      plan.items.push_back({key, description_of(choice, request),
                            [choice, scene = study.scene] {
                              std::vector<std::string> known;
                              return request_of(choice, scene, known);
                            },
                            choice.contains("threads"), family_of(choice, request, scene_text),
                            error ? error->name : "", chosen});
    }
  }
  plan.goal = goal.value_or(all_have_theory && calls_for_theory ? SweepGoal::theory
                                                                : SweepGoal::compression);
  warnings.insert(warnings.end(), noted.begin(), noted.end());
  return plan;
}

SweepRequest plan_from(const Arguments& arguments, std::vector<std::string>& warnings) {
  return plan_of(study_from(arguments), std::nullopt, warnings);
}

ExitCode carry_out(SweepRequest request, const Arguments& arguments,
                   const std::vector<std::string>& warnings) {
  request.fresh = arguments.has("fresh");
  request.on_news = [&](const std::string& line) {
    if (!arguments.has("quiet")) print_message(line);
  };
  Results results = start_results(request.goal == SweepGoal::order ? "converge" : "sweep");
  Ranks ranks(plan_number(request), arguments.has("shard"));
  // Held until the reports are written, and given up before MPI waits for ranks that may want them.
  std::optional<RunClaims> claims;
  if (ranks.leads()) {
    request.out = out_folder_from(arguments);
    claims.emplace(request.out);
    warn(results, warnings);
  }
  if (!run_sweep(request, ranks, claims ? &*claims : nullptr, results)) return ExitCode::passed;
  return finish(results, request.out, !arguments.has("quiet"));
}

}  // namespace sphbench
