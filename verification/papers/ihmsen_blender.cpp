// Ihmsen et al. 2014, table 2: PCISPH and IISPH over time steps, in the blender.

#include <fmt/format.h>

#include <array>

#include "verification/papers/experiment.hpp"

namespace sphbench {
namespace {

constexpr double paper_spacing = 0.1, eta = 1e-3;

/// Mean iterations and overall seconds; NaN where the paper has none.
struct PaperRow {
  double dt;
  std::array<double, 2> iterations, overall;
};
constexpr std::array solvers{"pcisph", "iisph"};
constexpr std::array paper_rows{
    PaperRow{0.0025, {4.2, 2.0}, {978, 709}}, PaperRow{0.005, {15.4, 4.9}, {964, 435}},
    PaperRow{0.01, {NAN, 13.2}, {NAN, 338}}, PaperRow{0.02, {NAN, 78.8}, {NAN, 588}}};

}  // namespace

void ihmsen_table2(Bench& bench) {
  RunRequest request = bench.request(find_scene("blender"), "iisph");
  const double scale = request.scene.conventions.spacing / paper_spacing;
  bench.choose(fmt::format(
      "The paper has 90,000 particles for 1,000 frames; ours run for {} s. Steps are given as in "
      "the paper; those that ran are {:.3g} times as long, like the spacing.",
      bench.time, scale));
  bench.choose(
      "The paper gives neither the jar, the blade nor its speed. Ours are those of the scene "
      "`blender`. "
      "The target is a mean compression of 0.1%. Claims are judged on ratios.");
  TextTable table{"Over time steps",
                  {"solver", "dt (s)", "outcome", "paper: iterations", "iterations",
                   "paper: overall (s)", "overall (s/s)", "pressure (s/s)", "compression (%)"},
                  {},
                  3};
  Chart chart{"Iterations", "time step in the paper's terms (s)", "mean iterations", true, true};
  for (const char* solver : solvers) {
    chart.lines.push_back({solver, solver, "both"});
    chart.lines.push_back({std::string(solver) + " in the paper", solver, "hollow"});
  }
  std::array<double, 2> best{NAN, NAN};
  std::array<double, 2> longest{NAN, NAN};
  double iterations = NAN;
  double pressure = NAN;
  for (const PaperRow& row : paper_rows) {
    std::array<RunRecord, 2> runs;
    for (std::size_t s = 0; s < solvers.size(); ++s) {
      request.settings = fixed_step(solvers[s], scale * row.dt, eta);
      const RunRecord& run = runs[s] = bench.run(request, figure(row.dt));
      table.rows.push_back({solvers[s], figure(row.dt), outcome_of(run), figure(row.iterations[s]),
                            figure(if_sound(run, run.iterations_mean)), figure(row.overall[s]),
                            figure(cost_of(run)), figure(cost_of(run, &PhaseTimes::pressure)),
                            figure(if_sound(run, 100 * run.density_error.mean))});
      chart.lines[2 * s].add(row.dt, if_sound(run, run.iterations_mean));
      chart.lines[2 * s + 1].add(row.dt, row.iterations[s]);
      best[s] = std::fmin(best[s], cost_of(run));
      longest[s] = std::fmax(longest[s], if_sound(run, row.dt));
      if (row.dt == paper_rows[0].dt) bench.show(run);
    }
    iterations = std::fmax(iterations, if_sound(runs[0], runs[0].iterations_mean) /
                                           if_sound(runs[1], runs[1].iterations_mean));
    pressure = std::fmax(pressure, cost_of(runs[0], &PhaseTimes::pressure) /
                                       cost_of(runs[1], &PhaseTimes::pressure));
  }
  bench.claim_factor("PCISPH needs more iterations than IISPH, at most by", 3.1, iterations);
  bench.claim_factor("IISPH's pressure solve is faster than PCISPH's, at most by", 5.2, pressure);
  bench.claim_factor("Each at its best step, IISPH is faster than PCISPH", 964.0 / 338,
                     best[0] / best[1]);
  bench.claim_factor("IISPH's longest stable step is longer than PCISPH's", 4,
                     longest[1] / longest[0]);
  bench.findings.tables = {table};
  bench.findings.charts = {chart};
}

}  // namespace sphbench
