#include "verification/judges/theory_error.hpp"

#include <algorithm>
#include <cmath>

#include "verification/scenes/file_scene.hpp"

namespace sphbench {
namespace {

/// A check or a measurement.
std::optional<Check> figure_named(const std::string& name, const RunRecord& run) {
  for (const Check& check : run.checks) {
    if (check.name == name) return check;
  }
  if (!run.measurements.contains(name)) return std::nullopt;
  return Check{name, run.measurements.at(name), 0,
               run.units.contains(name) ? run.units.at(name) : "fraction"};
}

/// A count is right or wrong at any spacing.
bool is_of_a_count(const SeriesCheck& check, const ScenePlan& plan) {
  return std::any_of(plan.probes.begin(), plan.probes.end(), [&](const Probe& probe) {
    return probe.name == check.series &&
           (probe.kind == ProbeKind::pieces || probe.kind == ProbeKind::missing_ids);
  });
}

/// Each as a fraction of what is expected, where that is one number other than 0.
std::vector<Check> distances_from_expected(const ScenePlan& plan, const RunRecord& run) {
  std::vector<Check> distances;
  for (const SeriesCheck& check : plan.checks) {
    std::optional<Check> distance = figure_named(check.name, run);
    if (!distance || !check.expected || !check.against.empty() || is_of_a_count(check, plan))
      continue;
    // An error in spacings would read one order too low.
    if (check.in_spacings) distance = {check.name, distance->value * run.spacing, 0, "m"};
    if (!check.relative && *check.expected != 0 && check.rate == 0)
      distance = {check.name, distance->value / std::abs(*check.expected), 0, "fraction"};
    distances.push_back(*distance);
  }
  return distances;
}

/// Only fractions can be set against each other.
Check worst_of(std::vector<Check> distances) {
  Check first = distances.at(0);
  std::erase_if(distances, [](const Check& check) { return check.unit != "fraction"; });
  if (distances.size() < 2) return distances.empty() ? first : distances[0];
  Check worst{"the worst of " + comma_separated(names_of(distances)), 0, 0, "fraction"};
  for (const Check& distance : distances) {
    if (std::isnan(distance.value) || distance.value > worst.value) worst.value = distance.value;
  }
  return worst;
}

/// All that may be chosen.
std::vector<Check> errors_of(const ScenePlan& plan, const RunRecord& run) {
  std::vector<Check> errors = distances_from_expected(plan, run);
  const auto add = [&](const Check& check) {
    const auto is_same = [&](const Check& other) { return other.name == check.name; };
    if (std::none_of(errors.begin(), errors.end(), is_same)) errors.push_back(check);
  };
  if (const std::optional<Check> own = figure_named(theory_error_name, run)) add(*own);
  for (const Check& check : run.checks) {
    if (check.unit == "fraction") add(check);
  }
  return errors;
}

bool has_theory(const BuiltinScene& scene) {
  return planned_theory_error(scene, scene.with_spacing(scene.plan->spacing), "").has_value();
}

/// As a command line names it, with its first case that has theory. Empty if none has.
std::string name_with_theory(const std::string& name, const BuiltinScene& whole) {
  for (const BuiltinScene* each : whole.cases()) {
    if (!each->plan->fixed_spacing && has_theory(*each))
      return each == &whole ? name : name + " --case " + each->case_name();
  }
  return "";
}

}  // namespace

std::optional<Check> theory_error_of(const BuiltinScene& scene, const RunRecord& run,
                                     const std::string& chosen) {
  const std::vector<Check> errors = errors_of(*scene.plan, run);
  for (const Check& error : errors) {
    if (error.name == (chosen.empty() ? theory_error_name : chosen)) return error;
  }
  std::vector<Check> distances = distances_from_expected(*scene.plan, run);
  if (!chosen.empty() || distances.empty()) return std::nullopt;
  return worst_of(std::move(distances));
}

std::optional<Check> planned_theory_error(const BuiltinScene& scene, const Scene& laid_out,
                                          const std::string& chosen) {
  // As of a run that blew up at once: it gets every check, and no value.
  RunRecord blank;
  blank.dim = laid_out.conventions.dim;
  blank.spacing = laid_out.conventions.spacing;
  scene.judge(laid_out, blank);
  const std::vector<Check> errors = errors_of(*scene.plan, blank);
  if (!chosen.empty() && !errors.empty()) find_named(errors, chosen, "error");
  return theory_error_of(scene, blank, chosen);
}

std::string lack_of_theory(const std::string& name, const BuiltinScene* whole) {
  std::vector<std::string> others;
  if (whole != nullptr && !is_builtin_scene(name)) others.push_back(name_with_theory(name, *whole));
  for (const BuiltinScene& builtin : builtin_scenes())
    others.push_back(name_with_theory(std::string(builtin.name), builtin));
  std::erase(others, "");
  return name +
         " has no theory or data to measure an error against. A scene file gives them by a check "
         "with the key expected. These have them: " +
         comma_separated(others);
}

}  // namespace sphbench
