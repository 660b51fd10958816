// Ihmsen et al. 2014: the solvers over time steps, on the breaking dam.

#include "verification/papers/ihmsen_dam.hpp"

#include <fmt/format.h>

#include <array>
#include <map>

namespace sphbench {
namespace {

constexpr double ihmsen_spacing = 0.05;
constexpr std::array paper_steps{0.0005, 0.00067, 0.001, 0.0025, 0.004, 0.005};

/// Mean iterations and overall seconds at each step; NaN where the paper has none.
struct PaperColumn {
  const char* solver;
  std::array<double, paper_steps.size()> iterations, overall;
};

constexpr std::array paper_columns{
    PaperColumn{"iisph", {2.2, 2.9, 4.9, 18.4, 33.5, 45.8}, {978, 753, 576, 410, 379, 383}},
    PaperColumn{"pcisph", {4.3, 7.2, 14.9, 66.5, NAN, NAN}, {1195, 1145, 1187, 1540, NAN, NAN}},
    PaperColumn{"isph", {18.8, 31.1, 55.9, NAN, NAN, NAN}, {1588, 1563, 1535, NAN, NAN, NAN}}};

/// One solver's run at each step, up to the first that fails.
struct Column {
  std::vector<RunRecord> runs;

  /// The least cost, and the step in the paper's terms at which it occurs.
  std::pair<double, double> best() const {
    std::pair<double, double> found{NAN, NAN};
    for (std::size_t k = 0; k < runs.size(); ++k) {
      const double cost = cost_of(runs[k]);
      if (!std::isnan(cost) && !(found.first <= cost)) found = {cost, paper_steps[k]};
    }
    return found;
  }
  double largest_step() const {
    const std::size_t sound = runs.size() - (runs.back().failed() ? 1 : 0);
    return sound > 0 ? paper_steps[sound - 1] : NAN;
  }
};

/// The largest ratio of value(run) between two solvers at one step.
template <class Value>
double largest_ratio(const Column& above, const Column& below, const Value& value) {
  double largest = NAN;
  for (std::size_t k = 0; k < std::min(above.runs.size(), below.runs.size()); ++k) {
    largest = std::fmax(largest, value(above.runs[k]) / value(below.runs[k]));
  }
  return largest;
}

void judge_table1(Bench& bench, const Column& iisph, const Column& pcisph, const Column& isph) {
  const auto iterations = [](const RunRecord& run) { return if_sound(run, run.iterations_mean); };
  const auto pressure = [](const RunRecord& run) { return cost_of(run, &PhaseTimes::pressure); };
  bench.claim_factor("PCISPH needs more iterations than IISPH, at most by", 3.6,
                     largest_ratio(pcisph, iisph, iterations));
  bench.claim_factor("IISPH's pressure solve is faster than PCISPH's, at most by", 6.2,
                     largest_ratio(pcisph, iisph, pressure));
  bench.claim_factor("Each at its best step, IISPH is faster than PCISPH", 1145.0 / 379,
                     pcisph.best().first / iisph.best().first);
  bench.claim_factor("IISPH's best step is longer than PCISPH's", 6,
                     iisph.best().second / pcisph.best().second);
  bench.claim_factor("IISPH's longest stable step is longer than PCISPH's", 2,
                     iisph.largest_step() / pcisph.largest_step());
  bench.claim_factor("ISPH needs more iterations than IISPH, at most by", 55.9 / 4.9,
                     largest_ratio(isph, iisph, iterations));
  bench.claim_factor("Each at its best step, IISPH is faster than ISPH", 1535.0 / 379,
                     isph.best().first / iisph.best().first);
  const double realised = iisph.runs.size() == paper_steps.size()
                              ? if_sound(iisph.runs.back(), iisph.runs.back().density_error.mean)
                              : NAN;
  bench.claim("At dt = 0.005 IISPH realises about its target", "0.011%", percent(realised),
              realised <= 2 * 0.00011);
}

}  // namespace

IhmsenDam::IhmsenDam(Bench& bench)
    : scene(find_scene("breaking-dam").with_particles(static_cast<double>(bench.particles))),
      scale(scene.conventions.spacing / ihmsen_spacing) {
  scene.duration = bench.time;
  bench.choose(
      fmt::format("{} particles for {} s; the paper has 100,000 for 300 frames. Steps are given as "
                  "in the paper; "
                  "those that ran are {:.3g} times as long, like the spacing.",
                  scene.blocks[0].particles(), bench.time, scale));
  bench.choose(
      "The paper gives neither the geometry nor the viscosity. Ours is a 2 x 2.5 x 2.5 m block in "
      "a 6 "
      "m tank, with alpha = 0.08 and no surface tension. The target is a mean compression of "
      "0.01%.");
}

void ihmsen_table1(Bench& bench) {
  const IhmsenDam dam(bench);
  bench.choose("Times are not comparable across machines, so the claims are judged on ratios.");
  TextTable table{"Over time steps",
                  {"solver", "dt (s)", "outcome", "paper: iterations", "iterations",
                   "paper: overall (s)", "overall (s/s)", "pressure (s/s)", "compression (%)"},
                  {},
                  3};
  Chart iterations{"Figure 7", "time step in the paper's terms (s)", "mean iterations", true, true};
  Chart costs{"Overall cost", iterations.x_label, "wall time per simulated second (s)", true, true};
  std::array<Column, paper_columns.size()> columns;
  for (std::size_t c = 0; c < columns.size(); ++c) {
    const PaperColumn& paper = paper_columns[c];
    Line theirs{std::string(paper.solver) + " in the paper", paper.solver, "hollow"};
    Line ours{paper.solver, paper.solver, "both"};
    Line cost = ours;
    for (std::size_t k = 0; k < paper_steps.size(); ++k) {
      theirs.add(paper_steps[k], paper.iterations[k]);
      if (k > 0 && columns[c].runs.back().failed()) continue;
      const RunRecord& run = columns[c].runs.emplace_back(
          bench.run(bench.request(dam.scene, dam.settings(paper.solver, paper_steps[k])),
                    figure(paper_steps[k])));
      table.rows.push_back({paper.solver, figure(paper_steps[k]), outcome_of(run),
                            figure(paper.iterations[k]), figure(if_sound(run, run.iterations_mean)),
                            figure(paper.overall[k]), figure(cost_of(run)),
                            figure(cost_of(run, &PhaseTimes::pressure)),
                            figure(if_sound(run, 100 * run.density_error.mean))});
      ours.add(paper_steps[k], if_sound(run, run.iterations_mean));
      cost.add(paper_steps[k], cost_of(run));
      if (paper_steps[k] == 0.001) bench.show(run);
    }
    iterations.lines.insert(iterations.lines.end(), {ours, theirs});
    costs.lines.push_back(cost);
  }
  judge_table1(bench, columns[0], columns[1], columns[2]);
  bench.findings.tables = {table};
  bench.findings.charts = {iterations, costs};
}

void ihmsen_source_term(Bench& bench) {
  const IhmsenDam dam(bench);
  bench.choose(
      "The paper does not say what handling a step means. Here the run must end without a blow-up, "
      "and realise at most ten times its target.");
  TextTable table{"IISPH's operator with each source term",
                  {"source term", "dt (s)", "outcome", "iterations", "compression (%)"},
                  {},
                  3};
  Chart chart{"Realised error", "time step in the paper's terms (s)", "mean compression (%)", true,
              true};
  std::map<SourceTerm, double> longest;
  for (const auto& [name, term] : source_term_names) {
    Line& line = chart.lines.emplace_back(
        Line{std::string(name), "iisph", term == SourceTerm::velocity ? "both" : "hollow"});
    longest[term] = NAN;
    for (const double dt : {0.0005, 0.001, 0.0025, 0.004, 0.005, 0.0075, 0.01}) {
      SolverSettings settings = dam.settings("iisph", dt);
      settings.source_term = term;
      const RunRecord run = bench.run(bench.request(dam.scene, settings), line.label);
      const double compression = if_sound(run, run.density_error.mean);
      table.rows.push_back({line.label, figure(dt), outcome_of(run),
                            figure(if_sound(run, run.iterations_mean)), figure(100 * compression)});
      line.add(dt, 100 * compression);
      if (!(compression <= 10 * IhmsenDam::eta)) break;
      longest[term] = dt;
    }
  }
  bench.claim_factor("Velocity projection handles longer steps than position projection", 4,
                     longest[SourceTerm::velocity] / longest[SourceTerm::position]);
  bench.claim("Position projection handles no step beyond 0.001 s", "0.001 s",
              figure(longest[SourceTerm::position], " s"),
              !(longest[SourceTerm::position] > 0.001));
  bench.findings.tables = {table};
  bench.findings.charts = {chart};
}

}  // namespace sphbench
