#include "verification/runs/equivalence.hpp"

#include <cmath>
#include <optional>

#include "io/results/series_types.hpp"
#include "io/scenes/cell_keys.hpp"
#include "solvers/options/preset.hpp"
#include "solvers/schemes/solver_table.hpp"
#include "solvers/setup/initial_state.hpp"
#include "solvers/stepping/simulation.hpp"
#include "solvers/stepping/time_step.hpp"
#include "verification/judges/explanations.hpp"
#include "verification/passes/pass_equivalence.hpp"
#include "verification/probes/series.hpp"
#include "verification/runs/run.hpp"
#include "verification/runs/step_label.hpp"

namespace sphbench {
namespace {

// docs/checks.md gives the reasons for the limits.
constexpr double splash_time = 1.1;
constexpr int short_steps = 10, short_iterations = 5;
constexpr double short_limit_spacings = 1e-3;
constexpr int method_lead_in_steps = 30;
// In m^2/s, like syrup, so that a fault in the walls' friction shows within those steps.
constexpr double accurate_viscosity = 0.5;
constexpr double long_time = 1.5;
constexpr double long_limit = 0.02;

struct Dam {
  Scene scene;
  InitialState initial;
  Particles splash;
  double splash_dt = 0;
};

Dam make_dam(const EquivalenceRequest& request) {
  Dam dam;
  dam.scene = find_scene("breaking-dam").with_particles(static_cast<double>(request.particles));
  dam.scene.duration = long_time;
  dam.initial = make_initial_state(dam.scene);
  const auto simulation =
      Simulation::create(dam.scene, dam.initial, {}, find_backend("scalar"), request.threads);
  while (simulation->time() < splash_time) dam.splash_dt = simulation->step().dt;
  dam.splash = simulation->particles();
  return dam;
}

std::vector<PassInputs> make_inputs(const EquivalenceRequest& request, const Dam& dam) {
  std::vector<PassInputs> inputs{
      inputs_from(dam.splash, dam.initial.boundary, dam.scene.conventions, dam.splash_dt)};
  for (const int dim : {3, 2}) {
    for (const auto& kernel : kernel_names) {
      Conventions conventions = Conventions::for_spacing(0.05, dim);
      conventions.kernel = kernel.value;
      inputs.push_back(
          jittered_cloud(request.particles, conventions, request.seed + inputs.size()));
    }
  }
  return inputs;
}

/// Empty if the run blew up.
std::optional<Particles> after_a_few_steps(const Dam& dam, SolverSettings settings,
                                           const Backend& backend, int threads) {
  // Fixed, because rounding could tip the choice of one more iteration, or of another step size.
  settings.min_iterations = settings.max_iterations = short_iterations;
  settings.max_divergence_iterations = 1;
  settings.fixed_dt = std::min(0.025 * dam.scene.conventions.spacing / dam.scene.flow_speed *
                                   std::sqrt(dam.scene.least_mass_ratio()),
                               stable_step(dam.scene).dt);
  settings.damped_start = false;
  try {
    const auto simulation = Simulation::create(dam.scene, dam.initial, settings, backend, threads);
    if (dam.splash.size() > 0) simulation->restore(dam.splash);
    for (int step = 0; step < short_steps; ++step) simulation->step();
    return simulation->particles();
  } catch (const BlowUp&) {
    return std::nullopt;
  }
}

double largest_distance(const std::optional<Particles>& a, const std::optional<Particles>& b) {
  if (!a || !b || a->size() != b->size()) return NAN;
  std::vector<double> distances(a->size());
  for (std::size_t i = 0; i < a->size(); ++i) {
    distances[i] = length(a->position[i] - b->position[i]);
  }
  return highest(distances);
}

/// The worst difference in centre of mass, energy and volume, each relative to its natural scale.
double aggregate_difference(const Scene& scene, const RunRecord& run, const RunRecord& reference) {
  const double height = filled_size(scene.blocks[0], scene.conventions).y;
  const std::vector<std::pair<std::string, double>> scales{
      {series::centre_x.name, height},
      {series::centre_y.name, height},
      {series::energy.name, value_at(reference.series, series::energy.name, 0)},
      {series::volume.name, value_at(reference.series, series::volume.name, 0)}};
  std::vector<double> differences;
  constexpr int times = 30;
  for (int k = 0; k < times; ++k) {
    const double time = long_time * k / times;
    for (const auto& [name, scale] : scales) {
      differences.push_back(
          std::abs(value_at(run.series, name, time) - value_at(reference.series, name, time)) /
          scale);
    }
  }
  return highest(differences);
}

/// Each case of the scenes without a judge, a little way in, under the first solver that it is for.
/// Together they use every optional method. Emitters' cases start afresh, since their state is not
/// that of the particles alone.
void check_methods(const EquivalenceRequest& request, std::vector<EquivalenceRecord>& records) {
  for (const BuiltinScene& whole : builtin_scenes()) {
    if (!whole.plan->judge.empty()) continue;
    std::vector<std::vector<double>> distances(records.size());
    for (const BuiltinScene* each : whole.cases()) {
      SolverSettings settings = each->settings_for("");
      settings.damped_start = settings.density_form == DensityForm::mass_weighted;
      Dam start{each->with_particles(static_cast<double>(request.particles) / 2), {}, {}};
      start.initial = make_initial_state(start.scene);
      if (start.scene.emitters.empty()) {
        const auto simulation =
            Simulation::create(start.scene, start.initial, settings, find_backend("scalar"), 1);
        for (int step = 0; step < method_lead_in_steps; ++step) simulation->step();
        start.splash = simulation->particles();
      }
      const auto expected =
          after_a_few_steps(start, settings, find_backend("reference"), request.threads);
      for (std::size_t b = 0; b < records.size(); ++b) {
        if (request.backends[b].double_precision) continue;
        distances[b].push_back(
            largest_distance(
                after_a_few_steps(start, settings, request.backends[b], request.threads),
                expected) /
            start.scene.conventions.spacing);
      }
    }
    for (std::size_t b = 0; b < records.size(); ++b) {
      if (request.backends[b].double_precision) continue;
      records[b].checks.push_back({"methods/" + std::string(whole.name), highest(distances[b]),
                                   short_limit_spacings, "spacings"});
    }
  }
}

/// The splash, as the start of a run with every part of the accurate preset, and walls that drag.
Dam accurate_dam(const Dam& published) {
  Dam dam{published.scene, {}, {}};
  apply_preset(Preset::accurate, dam.scene);
  dam.scene.viscosity = {physical_viscosity_of(Preset::accurate), accurate_viscosity};
  dam.scene.no_slip = true;
  dam.initial = make_initial_state(dam.scene);
  dam.initial.position = published.splash.position;
  dam.initial.velocity = published.splash.velocity;
  if (!dam.initial.pressure.empty()) dam.initial.pressure = published.splash.pressure;
  return dam;
}

void check_steps(const EquivalenceRequest& request, const Dam& dam, SolverSettings settings,
                 std::vector<EquivalenceRecord>& records) {
  const std::string name = "steps/" + step_label(settings, dam.scene.preset);
  apply_preset(dam.scene.preset, settings);
  const auto expected =
      after_a_few_steps(dam, settings, find_backend("reference"), request.threads);
  for (std::size_t b = 0; b < request.backends.size(); ++b) {
    if (request.backends[b].double_precision) continue;
    const double distance = largest_distance(
        after_a_few_steps(dam, settings, request.backends[b], request.threads), expected);
    records[b].checks.push_back(
        {name, distance / dam.scene.conventions.spacing, short_limit_spacings, "spacings"});
  }
}

}  // namespace

std::vector<EquivalenceRecord> check_equivalence(const EquivalenceRequest& request) {
  const Dam dam = make_dam(request);
  std::vector<EquivalenceRecord> records =
      check_passes(request.backends, make_inputs(request, dam), request.threads);

  const Backend reference = find_backend("reference");
  const Dam accurate = accurate_dam(dam);
  double done = 0;
  for (const SolverSettings& settings : request.solvers) {
    if (request.on_progress) {
      request.on_progress(++done / static_cast<double>(request.solvers.size() + 1));
    }
    const auto whole_run = [&](const Backend& backend) {
      return run_scene({dam.scene, settings, backend, request.threads}, dam.initial);
    };
    check_steps(request, dam, settings, records);
    if (takes_accurate_preset(settings)) check_steps(request, accurate, settings, records);
    const RunRecord expected_run = whole_run(reference);
    for (std::size_t b = 0; b < request.backends.size(); ++b) {
      const Backend& backend = request.backends[b];
      if (backend.double_precision) continue;
      records[b].checks.push_back(Check{
          "aggregates/" + label_of(settings),
          aggregate_difference(dam.scene, whole_run(backend), expected_run), long_limit, "fraction"}
                                      .as_guard());
    }
  }
  check_methods(request, records);
  for (EquivalenceRecord& record : records) explain_equivalence(record.checks);
  return records;
}

}  // namespace sphbench
