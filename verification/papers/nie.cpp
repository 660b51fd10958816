// Nie et al.: weighted boundary particles against Ihmsen's of 2010, under PCISPH.

#include <fmt/format.h>

#include "verification/papers/experiment.hpp"
#include "verification/probes/series.hpp"

namespace sphbench {

void nie_table1(Bench& bench) {
  const BuiltinScene& scene = find_scene("uneven-boundary");
  bench.choose(
      fmt::format("The scene `uneven-boundary` with about {} particles for {} s stands for the "
                  "paper's corner dam "
                  "with 450,000. The target is its 1%.",
                  bench.particles, bench.time));
  bench.choose(
      "The baseline follows Nie's description: boundary particles of the fluid's mass, and a "
      "position "
      "correction within one spacing. The paper's speed-up is on 4 cores.");
  TextTable table{"PCISPH",
                  {"walls", "outcome", "threads", "ms a step", "iterations", "through a wall",
                   "final speed (m/s)", "corrections"},
                  {},
                  2};
  const auto final_speed = [&](const RunRecord& run) {
    return mean(samples_from(run.series, "speed", 0.9 * bench.time));
  };
  const auto step_ms = [](const RunRecord& run) {
    return run.blew_up() ? NAN : 1e3 * run.seconds.total / static_cast<double>(run.steps);
  };
  const auto run_case = [&](const char* name, int threads, bool has_barrier = false) {
    RunRequest request = bench.request(scene.find_case(name), "pcisph");
    request.threads = threads;
    request.settings.eta = 0.01;
    // Nie's walls have none. A leak is then counted, and ends no run.
    request.scene.wall_barrier = has_barrier;
    request.gives_up = false;
    RunRecord run = bench.run(request, name + std::string(has_barrier ? " with our barrier" : ""));
    const auto corrections = run.measurements.find(series::position_corrections.name);
    table.rows.push_back({run.variant, outcome_of(run), std::to_string(threads),
                          figure(step_ms(run)), figure(run.iterations_mean),
                          figure(highest(samples_from(run.series, "penetration", 0))),
                          figure(final_speed(run)),
                          figure(corrections == run.measurements.end() ? 0 : corrections->second)});
    return run;
  };
  const RunRecord weighted = run_case("weighted", 1);
  const RunRecord baseline = run_case("unweighted", 1);
  const RunRecord parallel = run_case("weighted", bench.threads);
  run_case("weighted", bench.threads, true);
  run_case("balanced", bench.threads);
  run_case("corrected", bench.threads);
  const double strayed = highest(samples_from(weighted.series, "penetration", 0));
  bench.claim("No particle passes the weighted walls", "0", figure(strayed), strayed == 0);

  bench.claim("A step with weighted walls is cheaper than the baseline's", figure(8.48 / 7.52, "x"),
              figure(step_ms(baseline) / step_ms(weighted), "x"),
              step_ms(baseline) > 1.03 * step_ms(weighted));
  bench.claim_factor(fmt::format("{} threads speed it up", bench.threads), 2.24,
                     step_ms(weighted) / step_ms(parallel));
  bench.claim("The baseline's fluid keeps moving, where the weighted one comes to rest", "by eye",
              figure(final_speed(baseline) / final_speed(weighted), "x the speed"),
              final_speed(baseline) > 2 * final_speed(weighted));
  bench.show(weighted);
  bench.show(baseline);
  bench.findings.tables = {table};
}

}  // namespace sphbench
