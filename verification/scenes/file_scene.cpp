#include "verification/scenes/file_scene.hpp"

#include <algorithm>
#include <cmath>

#include "solvers/geometry/upright.hpp"
#include "solvers/setup/initial_state.hpp"
#include "verification/probes/probes.hpp"
#include "verification/probes/series.hpp"

namespace sphbench {
namespace {

double reduce(const std::vector<double>& values, Statistic statistic) {
  switch (statistic) {
    case Statistic::mean:
      return mean(values);
    case Statistic::highest:
      return highest(values);
    case Statistic::lowest:
      return lowest(values);
    case Statistic::last:
      return values.empty() ? NAN : values.back();
    case Statistic::range:
      return highest(values) - lowest(values);
    case Statistic::farthest:
      return std::max(highest(values), -lowest(values));
  }
  return NAN;
}

double value_of(const SeriesCheck& check, const RunRecord& run, const RunRecord* other) {
  if (run.blew_up() && run.simulated_time < check.to) return NAN;
  const std::vector<double> times = samples_from(run.series, "time", check.from);
  const std::vector<double> samples = samples_from(run.series, check.series, check.from);
  std::vector<double> values;
  for (std::size_t k = 0; k < samples.size() && times[k] <= check.to; ++k) {
    double target = check.expected.value_or(0) + check.rate * times[k];
    if (!check.against.empty() && !check.expected) {
      // Runs of one duration end a few steps apart at most.
      const bool reaches =
          other != nullptr && !other->failed() &&
          times[k] <= other->simulated_time * (1 + 4 / static_cast<double>(other->steps));
      target =
          reaches ? value_at(other->series, check.series, std::min(times[k], other->simulated_time))
                  : NAN;
    }
    values.push_back((samples[k] - target) / (check.relative ? target : 1));
  }
  const double value = reduce(values, check.statistic) / (check.in_spacings ? run.spacing : 1);
  if (!std::isfinite(value)) return NAN;
  return check.expected ? std::abs(value) : value;
}

std::string unit_of(const SeriesCheck& check, const ScenePlan& plan, int dim) {
  if (check.relative || check.series.ends_with("-particles") || check.series == "density-drift" ||
      check.series == "long-steps") {
    return "fraction";
  }
  if (check.in_spacings) return "spacings";
  for (const Probe& probe : plan.probes) {
    if (probe.name == check.series) return unit_of(probe, dim);
  }
  return "";
}

void apply(const SeriesCheck& check, const ScenePlan& plan, RunRecord& run,
           const RunRecord* other) {
  const bool is_ratio = check.expected && !check.against.empty();
  double value = value_of(check, run, other);
  if (is_ratio) value /= other != nullptr ? value_of(check, *other, nullptr) : NAN;
  const std::string unit = is_ratio ? "" : unit_of(check, plan, run.dim);
  if (check.at_most) return run.checks.push_back({check.name, value, *check.at_most, unit});
  run.measurements[check.name] = value;
  if (unit != "fraction") run.units[check.name] = unit;
  // Every check is an upper limit, so a floor is judged as floor over value.
  if (check.at_least) {
    run.checks.push_back({check.name + "-shortfall",
                          value > 0 || std::isnan(value) ? *check.at_least / value : 1e9, 1, ""});
  }
}

void judge(const ScenePlan& plan, RunRecord& run) {
  for (const SeriesCheck& check : plan.checks) {
    if (check.against.empty()) apply(check, plan, run, nullptr);
  }
  for (const Probe& probe : plan.probes) {
    const std::string unit = unit_of(probe, run.dim);
    run.charts.push_back({probe.name,
                          "time (s)",
                          unit.empty() ? probe.name : probe.name + " (" + unit + ')',
                          false,
                          false,
                          {line_of(run, probe.name)}});
  }
}

void compare_cases(const ScenePlan& plan, RunRecord& run, std::span<const RunRecord> runs) {
  for (const SeriesCheck& check : plan.checks) {
    if (check.against.empty()) continue;
    const auto other = std::find_if(runs.begin(), runs.end(), [&](const RunRecord& r) {
      return r.solver == run.solver && r.variant == check.against;
    });
    apply(check, plan, run, other == runs.end() ? nullptr : &*other);
  }
}

BuiltinScene case_of(const std::shared_ptr<const SceneDocument>& document, std::size_t which) {
  const ScenePlan& plan = document->plans()[which];
  const Scene own = document->scene(which, plan.spacing);
  const BuiltinScene* base = plan.judge.empty() ? nullptr : &find_scene(plan.judge);
  const auto count_at = [&](double spacing) {
    return static_cast<std::size_t>(
        std::min(fluid_particle_estimate(document->scene(which, spacing)), 1e18));
  };
  const auto needs_pressure = [](const Probe& probe) {
    return probe.kind == ProbeKind::pressure || probe.kind == ProbeKind::pressure_slope;
  };
  if (base != nullptr && (base->own_spacing > 0 || own.blocks.empty() ||
                          (base->with_particles(100).tank && !own.tank))) {
    throw InputError(document->name() +
                     ": judge must name a scene that is not itself a file, and needs a block of "
                     "fluid, in a tank if that scene has one");
  }
  const int vertical = nearest_axis(up_against(own.gravity));
  if (base != nullptr && (vertical != 1 || own.gravity.y > 0)) {
    throw InputError(document->name() + ": judge needs gravity along -y, as " + plan.judge +
                     " has it");
  }
  const std::size_t layers = own.blocks.empty() ? 20 : own.blocks[0].count[vertical];
  BuiltinScene scene{
      document->name(),
      plan.spacing * static_cast<double>(layers),
      count_at(plan.spacing),
      count_at(plan.full_spacing),
      (base != nullptr && base->studies_pressure) || plan.colour == "pressure" ||
          std::any_of(plan.probes.begin(), plan.probes.end(), needs_pressure),
      [document, which](double spacing, int /*dim*/) { return document->scene(which, spacing); },
      [&plan, base](const Scene& s, const Particles& particles) {
        Sample sample = base != nullptr ? base->measure(s, particles) : Sample{};
        for (const Probe& probe : plan.probes) sample[probe.name] = read_probe(probe, s, particles);
        return sample;
      },
      [&plan, base](const Scene& s, RunRecord& run) {
        if (base != nullptr) base->judge(s, run);
        judge(plan, run);
      },
      base != nullptr ? base->compare_solvers : nullptr,
      own.conventions.dim,
      true,
      base != nullptr ? base->samples : plan.samples};
  if (base != nullptr) {
    scene.judge_mesh = base->judge_mesh;
    scene.examine = base->examine;
  }
  scene.plan = &plan;
  scene.own_spacing = plan.spacing;
  scene.configure = [document, which](SolverSettings& settings) {
    document->configure(which, settings);
  };
  scene.compare_cases = [&plan](RunRecord& run, std::span<const RunRecord> runs) {
    compare_cases(plan, run, runs);
  };
  return scene;
}

}  // namespace

// The functions of each case share the document, which keeps its name and its plan alive.
BuiltinScene scene_of(const SceneDocument& document) {
  const auto shared = std::make_shared<const SceneDocument>(document);
  BuiltinScene first = case_of(shared, 0);
  for (std::size_t k = 1; k < shared->plans().size(); ++k)
    first.other_cases.push_back(case_of(shared, k));
  return first;
}

std::shared_ptr<const BuiltinScene> own_scene(const std::string& name) {
  for (const BuiltinScene& builtin : builtin_scenes()) {
    if (builtin.name == name) return {std::shared_ptr<void>(), &builtin};
  }
  if (std::error_code unknown; !std::filesystem::exists(name, unknown)) {
    throw InputError("unknown scene '" + name +
                     "': it is neither a file nor a built-in scene; choose one of: " +
                     comma_separated(names_of(builtin_scenes())));
  }
  const std::optional<std::string> text = own_scene_text(name);
  return text ? std::make_shared<const BuiltinScene>(scene_of(SceneDocument(*text, name)))
              : nullptr;
}

}  // namespace sphbench
