// Ihmsen et al. 2014: the two experiments on water at rest.

#include <fmt/format.h>

#include "verification/papers/experiment.hpp"
#include "verification/probes/series.hpp"

namespace sphbench {

void ihmsen_fig4(Bench& bench) {
  const BuiltinScene& pillar = find_scene("resting-pillar");
  Scene scene = pillar.with_particles(static_cast<double>(bench.particles));
  scene.duration = scene.settle_time + bench.time;
  bench.choose(fmt::format(
      "The paper gives only the height of 5 m and a low resolution. Ours is 1.25 m square with {} "
      "particles under IISPH at its adaptive step, damped for {} s and then watched for {} s.",
      scene.blocks[0].particles(), scene.settle_time, bench.time));
  TextTable table{"The pillar under each stopping rule",
                  {"stops on", "outcome", "iterations", "least compression (%)",
                   "most compression (%)", "surface moves (mm)"},
                  {{"paper: max 1%", "ok", "-", "0.3", "0.6", "-"}},
                  2};
  struct Swing {
    double least, most, surface;
  };
  std::vector<Swing> swings;
  for (const StopOn stop_on : {StopOn::max, StopOn::mean}) {
    SolverSettings settings;
    settings.stop_on = stop_on;
    settings.eta = stop_on == StopOn::max ? 0.01 : 0.001;
    RunRequest request = bench.request(scene, settings);
    request.builtin = &pillar;
    const RunRecord run = bench.run(request, name_of(stop_names, stop_on));
    const std::vector<double> compression =
        samples_from(run.series, series::compression.name, scene.settle_time);
    const std::vector<double> surface =
        samples_from(run.series, series::surface.name, scene.settle_time);
    swings.push_back({lowest(compression), highest(compression),
                      if_sound(run, highest(surface) - lowest(surface))});
    table.rows.push_back({run.variant + ' ' + percent(*settings.eta), outcome_of(run),
                          figure(run.iterations_mean), figure(100 * swings.back().least),
                          figure(100 * swings.back().most), figure(1000 * swings.back().surface)});
    bench.show(run);
  }
  const Swing& max = swings[0];
  const Swing& mean = swings[1];
  bench.claim("Under a maximum of 1% the mean compression swings", "by 0.3%",
              "by " + percent(max.most - max.least), max.most - max.least >= 0.003 / 2);
  bench.claim("A mean of 0.1% keeps the surface stiller", "no visible jumps",
              figure(1000 * mean.surface, " mm") + " against " + figure(1000 * max.surface, " mm"),
              mean.surface < max.surface / 2);
  bench.findings.tables = {table};
}

void ihmsen_pillar(Bench& bench) {
  constexpr double spacing = 0.02, dt = 0.0083, paper_compression = 0.012;
  constexpr int iterations = 15;
  bench.choose(
      fmt::format("The paper gives the count, the radius, the step and the iterations, but not the "
                  "shape, and compression grows with depth. We run three shapes of about {} "
                  "particles with alpha = 0.05, and judge the best. Each is damped for 2 s, since "
                  "a sudden start is too fast for this step, and then watched for {} s.",
                  bench.particles, bench.time));
  TextTable table{"15 iterations at dt = 0.0083 s",
                  {"height / width", "outcome", "particles", "height (m)", "compression (%)"},
                  {},
                  2};
  double best = NAN;
  for (const double aspect : {1.0, 2.5, 10.0}) {
    const double width =
        spacing * std::round(std::cbrt(static_cast<double>(bench.particles) / aspect));
    const double height =
        static_cast<double>(bench.particles) * std::pow(spacing, 3) / (width * width);
    Scene scene = dam_in_tank({width, height, width}, {0, 1.5 * height, 0},
                              Conventions::for_spacing(spacing));
    scene.name = "pillar";
    scene.viscosity = {ViscosityModel::artificial, 0.05};
    scene.settle_time = 2;
    scene.settle_damping = 100;
    scene.duration = scene.settle_time + bench.time;
    SolverSettings settings = fixed_step("iisph", dt, 0.5);
    settings.min_iterations = settings.max_iterations = iterations;
    const RunRecord run = bench.run(bench.request(scene, settings), figure(aspect));
    const double compression =
        if_sound(run, mean(samples_from(run.series, series::compression.name, scene.settle_time)));
    best = std::fmin(best, compression);
    table.rows.push_back({figure(aspect), outcome_of(run), std::to_string(run.particles),
                          figure(height), figure(100 * compression)});
    bench.show(run);
  }
  bench.claim("15 iterations hold the compression to about", percent(paper_compression),
              percent(best), best <= 2 * paper_compression);
  bench.claim_factor("That is less than the 17% reported for constraint fluids", 14, 0.17 / best);
  bench.findings.tables = {table};
}

}  // namespace sphbench
