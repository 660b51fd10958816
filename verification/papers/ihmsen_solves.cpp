// Ihmsen et al. 2014: how the pressure solve converges, and how it scales.

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "solvers/setup/initial_state.hpp"
#include "solvers/stepping/simulation.hpp"
#include "verification/papers/ihmsen_dam.hpp"
#include "verification/probes/series.hpp"

namespace sphbench {
namespace {

constexpr double figure_8_step = 0.0025;
constexpr int figure_8_instants = 5;
// Below this share of the rest density a particle has only a few neighbours.
constexpr double spray_density = 0.5;

struct Operator {
  const char *name, *solver;
  bool edge_term;
};

constexpr std::array operators{Operator{"iisph", "iisph", false},
                               Operator{"isph as printed", "isph", false},
                               Operator{"isph with our edge term", "isph", true}};

struct Solve {
  double iterations = NAN;
  std::vector<double> errors;
};

Solve solve_once(const Bench& bench, const IhmsenDam& dam, const InitialState& initial,
                 const Particles& state, const Operator& op) {
  SolverSettings settings = dam.settings(op.solver, figure_8_step);
  settings.isph_edge_term = op.edge_term;
  settings.source_term = SourceTerm::velocity;
  settings.max_iterations = 10'000;
  const auto simulation =
      Simulation::create(dam.scene, initial, settings, bench.backend, bench.threads);
  simulation->restore(state);
  try {
    const Convergence convergence = simulation->step().convergence;
    return {convergence.capped ? NAN : static_cast<double>(convergence.iterations),
            simulation->solve_errors()};
  } catch (const BlowUp&) {
    // The count stands, whatever the pressure then does to the particles.
    const std::vector<double> errors = simulation->solve_errors();
    return {errors.back() <= IhmsenDam::eta ? static_cast<double>(errors.size()) : NAN, errors};
  }
}

struct Splash {
  RunRecord run;
  double lowest_pressure = 0, most_spray = 0;
};

Splash splash(const Bench& bench, const Scene& scene, const SolverSettings& settings) {
  Splash result;
  RunRequest request = bench.request(scene, settings);
  request.frames_every = 10;
  request.on_frame = [&](const Particles& p, std::size_t /*step*/) {
    const auto spray = std::count_if(p.density.begin(), p.density.end(), [&](double density) {
      return density < spray_density * scene.conventions.rest_density;
    });
    result.most_spray =
        std::max(result.most_spray, static_cast<double>(spray) / static_cast<double>(p.size()));
    result.lowest_pressure =
        std::min(result.lowest_pressure, *std::min_element(p.pressure.begin(), p.pressure.end()));
  };
  result.run = bench.run(request, settings.clamp_cg ? "clamped" : "");
  return result;
}

}  // namespace

void ihmsen_fig8(Bench& bench) {
  const IhmsenDam dam(bench);
  bench.choose(
      "The paper shows one step and does not say which. We take five, spread over an IISPH run at "
      "dt = 0.0025, and judge their median. Every operator gets that state and the source term of "
      "(5). ISPH is judged as printed, without the edge term that it needs for a whole run.");
  bench.choose(
      "Nor does it say how the solves start. We start each from zero, and from half of IISPH's "
      "last pressure.");
  const InitialState initial = make_initial_state(dam.scene);
  TextTable table{"Iterations to 0.01% in one step",
                  {"start", "time (s)", operators[0].name, operators[1].name, operators[2].name},
                  {{"paper", "-", "23", "231", "-"}},
                  2};
  Chart chart{"Figure 8: the step at mid-run, from zero", "iteration", "estimated compression (%)",
              false, true};
  std::map<std::string, std::vector<double>> ratios;
  int instant = 0;
  RunRequest request = bench.request(dam.scene, dam.settings("iisph", figure_8_step));
  request.frames_every = 1;
  request.on_frame = [&](const Particles& frame, std::size_t /*step*/) {
    if (frame.time < (instant + 0.5) * bench.time / figure_8_instants) return;
    Particles state = frame;
    for (const std::string start : {"warm", "zero"}) {
      if (start == "zero") state.pressure.assign(state.size(), 0);
      std::vector<double> counts;
      for (const Operator& op : operators) {
        const Solve solve = solve_once(bench, dam, initial, state, op);
        counts.push_back(solve.iterations);
        if (start != "zero" || instant != figure_8_instants / 2) continue;
        Line& line = chart.lines.emplace_back(Line{op.name, op.solver, "line"});
        for (const double error : solve.errors)
          line.add(static_cast<double>(line.x.size() + 1), 100 * error);
      }
      if (!std::isnan(counts[1] / counts[0])) ratios[start].push_back(counts[1] / counts[0]);
      table.rows.push_back(
          {start, figure(frame.time), figure(counts[0]), figure(counts[1]), figure(counts[2])});
    }
    ++instant;
  };
  bench.run(request);
  bench.claim_factor("From zero, ISPH's Laplacian needs more iterations than IISPH's", 231.0 / 23,
                     percentile(ratios["zero"], 0.5));
  bench.claim_factor("From IISPH's warm start it does too", 231.0 / 23,
                     percentile(ratios["warm"], 0.5));
  bench.findings.tables = {table};
  bench.findings.charts = {chart};
}

void ihmsen_cg(Bench& bench) {
  const IhmsenDam dam(bench);
  bench.choose(
      "The paper gives no figures and no scene. We take its dam at dt = 0.0025. Spray is the "
      "largest "
      "share of particles under half the rest density.");
  TextTable table{"Jacobi and conjugate gradients",
                  {"solve", "outcome", "until (s)", "iterations", "compression (%)",
                   "lowest pressure (kPa)", "spray (%)"},
                  {},
                  2};
  SolverSettings settings = dam.settings("iisph", figure_8_step);
  const Splash jacobi = splash(bench, dam.scene, settings);
  settings.pressure_solve = PressureSolve::cg;
  const Splash cg = splash(bench, dam.scene, settings);
  settings.clamp_cg = true;
  const Splash clamped = splash(bench, dam.scene, settings);
  for (const Splash* s : {&jacobi, &cg, &clamped}) {
    table.rows.push_back({s->run.label(), outcome_of(s->run), figure(s->run.simulated_time),
                          figure(s->run.iterations_mean), figure(100 * s->run.density_error.mean),
                          figure(s->lowest_pressure / 1000), figure(100 * s->most_spray)});
    bench.show(s->run);
  }
  const double iterations = if_sound(cg.run, cg.run.iterations_mean);
  bench.claim("CG converges in fewer iterations than Jacobi", "promising",
              figure(iterations) + " against " + figure(jacobi.run.iterations_mean),
              iterations < jacobi.run.iterations_mean);
  const double spray = if_sound(cg.run, cg.most_spray);
  bench.claim("CG's negative pressures absorb splashes", "noticeably",
              "spray " + percent(spray) + " against " + percent(jacobi.most_spray),
              spray < jacobi.most_spray / 2);
  bench.claim("Clamping CG's result makes it unstable", "unstable",
              outcome_of(clamped.run) + "; unclamped: " + outcome_of(cg.run),
              clamped.run.failed() && !cg.run.failed());
  bench.findings.tables = {table};
}

void ihmsen_scaling(Bench& bench) {
  constexpr double paper_factor = 40.0 / 6;
  bench.choose(fmt::format(
      "The paper floods a city with 6 and 40 million particles, with a step in proportion to the "
      "radius. We refine the breaking dam by the same factor, to about {} particles, for {} s, at "
      "0.1% and a step of 0.05 s for each metre of spacing.",
      bench.particles, bench.time));
  TextTable table{"IISPH at two resolutions",
                  {"run", "particles", "outcome", "iterations", "seconds a step", "ns a particle"}};
  table.rows = {{"paper, coarse", "6000000", "ok", "5.2", "5.7", "950"},
                {"paper, fine", "40000000", "ok", "4.1", "38.2", "955"}};
  std::vector<double> costs;
  std::vector<double> iterations;
  for (const double share : {1 / paper_factor, 1.0}) {
    Scene scene =
        find_scene("breaking-dam").with_particles(share * static_cast<double>(bench.particles));
    scene.duration = bench.time;
    const std::string name = share < 1 ? "coarse" : "fine";
    const RunRecord run = bench.run(
        bench.request(scene, fixed_step("iisph", 0.05 * scene.conventions.spacing, 1e-3)), name);
    const double step = if_sound(run, run.seconds.total / static_cast<double>(run.steps));
    costs.push_back(1e9 * step / static_cast<double>(run.particles));
    iterations.push_back(if_sound(run, run.iterations_mean));
    table.rows.push_back({name, std::to_string(run.particles), outcome_of(run),
                          figure(iterations.back()), figure(step), figure(costs.back())});
  }
  // The paper's own iterations change by this much.
  constexpr double invariant = 5.2 / 4.1;
  const auto claim_invariant = [&](const char* statement, double paper, double ours) {
    bench.claim(statement, figure(paper, "x"), figure(ours, "x"), ours <= invariant);
  };
  claim_invariant("Iterations do not grow with the particles", 4.1 / 5.2,
                  iterations[1] / iterations[0]);
  claim_invariant("A particle's cost does not grow with their number", 955.0 / 950,
                  costs[1] / costs[0]);
  bench.findings.tables = {table};
}

}  // namespace sphbench
