// Goswami and Pajarola 2011, table 1: what the long step and the sleeping particles each save.

#include <fmt/format.h>

#include <array>

#include "verification/papers/experiment.hpp"
#include "verification/probes/series.hpp"

namespace sphbench {
namespace {

struct PaperRow {
  const char* name;
  double k, cut_off;
  double step_speed_up, speed_up;
};
constexpr std::array paper_rows{PaperRow{"block", 1000, 0.09, 1.76, 3.37},
                                PaperRow{"stiffer block", 2000, 0.35, 2.24, 3.59},
                                PaperRow{"pipe", 500, 0.1, 1.56, 1.8}};

/// A cube of water falls a little way in its tank, or a pipe pours in as much.
Scene scene_for(const PaperRow& row, const Bench& bench) {
  constexpr double side = 1, drop = 0.05;
  const double spacing = side / std::round(std::cbrt(static_cast<double>(bench.particles)));
  Scene scene =
      dam_in_tank({side, side, side}, {side, 1.5 * side, side}, Conventions::for_spacing(spacing));
  scene.name = row.name;
  scene.duration = bench.time;
  scene.blocks[0].first.y += drop;
  scene.flow_speed = std::sqrt(row.k) / 10;
  scene.viscosity = {ViscosityModel::artificial, 0.2};
  if (scene.name != "pipe") return scene;
  const auto across = static_cast<std::size_t>(std::round(0.35 * side / spacing));
  scene.blocks.clear();
  scene.emitters.push_back({{0.3, 1.2, 0.5}, {0, -1, 0}, {1, 0, 0}, across, across, 0, 2});
  scene.emitters[0].stop =
      std::pow(side, 3) / (2 * std::pow(spacing * static_cast<double>(across), 2));
  return scene;
}

/// The furthest that the centre of mass strays from the exact run's, in spacings.
double error_of(const RunRecord& run, const RunRecord& exact) {
  std::vector<double> errors;
  for (const double time : samples_from(run.series, "time", 0)) {
    const auto gap = [&](const char* name) {
      return value_at(run.series, name, time) - value_at(exact.series, name, time);
    };
    const double error = length(
        Vec3d{gap(series::centre_x.name), gap(series::centre_y.name), gap(series::centre_z.name)});
    if (!std::isnan(error)) errors.push_back(error / run.spacing);
  }
  return if_sound(run, if_sound(exact, highest(errors)));
}

}  // namespace

void goswami_table1(Bench& bench) {
  bench.choose(fmt::format(
      "About {} particles for {} s. The paper has 110,592 to 1,000,000, and its gain grows with "
      "their number; it gives neither sizes, viscosity nor simulated time.",
      bench.particles, bench.time));
  bench.choose(
      "A 1 m cube falls 5 cm in its tank, with alpha = 0.2, or a pipe pours in as "
      "much. There are "
      "no obstacles. The gas equation, k, eta and the cut-off are the paper's; the kernel is the "
      "cubic spline.");
  TextTable table{"Against the CFL step",
                  {"scene", "method", "outcome", "steps", "paper: speed-up", "speed-up",
                   "passive (%)", "centre of mass off by (spacings)", "final volume off by (%)"},
                  {},
                  3};
  for (const PaperRow& row : paper_rows) {
    RunRequest request = bench.request(scene_for(row, bench), {"wcsph"});
    request.settings.state_equation = StateEquation::gas;
    request.settings.stiffness = row.k * request.scene.conventions.rest_density;
    request.settings.step_rule = StepRule::cfl;
    const RunRecord exact = bench.run(request, "exact");
    request.settings.step_rule = StepRule::goswami;
    const RunRecord long_steps = bench.run(request, "long-steps");
    request.settings.cut_off = row.cut_off;
    const RunRecord approximate = bench.run(request, "approximate");

    const auto speed_up = [&](const RunRecord& run) { return cost_of(exact) / cost_of(run); };
    const auto volume = [](const RunRecord& run) {
      return value_at(run.series, series::volume.name, run.simulated_time);
    };
    const auto add = [&](const RunRecord& run, double paper) {
      const auto passive = run.measurements.find(series::passive_particles.name);
      table.rows.push_back({row.name, run.variant, outcome_of(run), std::to_string(run.steps),
                            figure(paper), figure(speed_up(run)),
                            figure(passive == run.measurements.end() ? NAN : 100 * passive->second),
                            figure(error_of(run, exact)),
                            figure(if_sound(run, 100 * (volume(run) / volume(exact) - 1)))});
    };
    add(exact, 1);
    add(long_steps, row.step_speed_up);
    add(approximate, row.speed_up);
    bench.claim_factor(fmt::format("The long step speeds up the {}", row.name), row.step_speed_up,
                       speed_up(long_steps));
    bench.claim_factor(fmt::format("With approximation too, the {} is sped up", row.name),
                       row.speed_up, speed_up(approximate));
    bench.claim(fmt::format("Approximation adds to the gain on the {}", row.name),
                figure(row.speed_up / row.step_speed_up, "x"),
                figure(speed_up(approximate) / speed_up(long_steps), "x"),
                speed_up(approximate) > 1.1 * speed_up(long_steps));
    if (&row != paper_rows.data()) continue;
    bench.show(exact);
    bench.show(approximate);
  }
  bench.findings.tables = {table};
}

}  // namespace sphbench
