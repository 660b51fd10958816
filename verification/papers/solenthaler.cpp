// Solenthaler's thesis, chapters 2 and 3. Its stiffness k is the square of the speed of sound.

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "solvers/setup/initial_state.hpp"
#include "solvers/stepping/simulation.hpp"
#include "verification/papers/experiment.hpp"
#include "verification/probes/series.hpp"

namespace sphbench {
namespace {

/// With the step of (2.27).
SolverSettings wcsph_with(double k, const Conventions& c) {
  SolverSettings settings;
  settings.solver = "wcsph";
  settings.stiffness = c.rest_density * k / settings.tait_exponent;
  settings.fixed_dt = 0.4 * c.support / std::sqrt(k);
  return settings;
}

struct Row {
  double eta, k, pcisph_dt, iterations, speed_up;
};

constexpr std::array table_31{Row{0.01, 7e4, 0.0013, 3.24, 15.2},
                              Row{0.001, 6e6, 0.00062, 4.46, 55.39}};
// The thesis's steps for WCSPH imply a support of 0.025 m at 10,000 particles.
constexpr double thesis_spacing = 0.0125, thesis_particles = 10'000;

Scene small_dam(const Bench& bench) {
  const double height = thesis_spacing * std::cbrt(thesis_particles / 0.8);
  const double layers =
      std::max(std::round(std::cbrt(static_cast<double>(bench.particles) / 0.8)), 1.0);
  Scene scene = dam_in_tank(height * Vec3d{0.8, 1, 1}, height * Vec3d{2.4, 1.6, 0},
                            Conventions::for_spacing(height / layers));
  scene.name = "dam";
  scene.viscosity = {ViscosityModel::artificial, 0.08};
  scene.duration = bench.time;
  return scene;
}

constexpr double tube_length = 1, tube_spacing = 0.01, tube_end = 0.02;
// Pressure is clamped at zero, so a wave needs the fluid slightly compressed to travel through.
constexpr double tube_compression = 0.005;
// In units of the speed of sound: small enough for the wave to stay linear.
constexpr double tube_kick = 0.002;

Scene tube(const Bench& bench, double k, double mass_factor) {
  const double width =
      tube_spacing *
      std::max(
          std::round(std::sqrt(static_cast<double>(bench.particles) * tube_spacing / tube_length)),
          4.0);
  Scene scene =
      dam_in_tank({tube_length, width, width}, {}, Conventions::for_spacing(tube_spacing));
  scene.conventions.mass *= mass_factor;
  scene.gravity = {};
  scene.viscosity = {ViscosityModel::artificial, 0.05};
  scene.flow_speed = std::sqrt(k) / 10;
  return scene;
}

std::unique_ptr<Simulation> start_tube(const Bench& bench, const Scene& scene, double k) {
  SolverSettings settings = wcsph_with(k, scene.conventions);
  *settings.fixed_dt /= 2;
  settings.damped_start = false;
  return Simulation::create(scene, make_initial_state(scene), settings, bench.backend,
                            bench.threads);
}

/// The mass at which the tube, once at rest, is compressed throughout, and that state.
std::pair<double, Particles> settle_tube(const Bench& bench) {
  for (double mass_factor = 1.01;; mass_factor += 0.01) {
    Scene scene = tube(bench, 1, mass_factor);
    scene.settle_time = 1e9;
    scene.settle_damping = 6;  // Critical for the tube's lowest mode, at a speed of sound of 1.
    const auto simulation = start_tube(bench, scene, 1);
    while (simulation->time() < 0.5) simulation->step();
    if (simulation->compression().mean < tube_compression) continue;
    while (simulation->time() < 8) simulation->step();
    if (simulation->compression().mean >= tube_compression)
      return {mass_factor, simulation->particles()};
  }
}

/// When the pressure at the far end has made half of its first rise.
double crossing_time(const Bench& bench, double k, double mass_factor, Particles state) {
  const double c = std::sqrt(k);
  for (std::size_t i = 0; i < state.size(); ++i) {
    state.velocity.set(i, {state.position.x[i] < 2 * tube_end ? tube_kick * c : 0, 0, 0});
  }
  const auto simulation = start_tube(bench, tube(bench, k, mass_factor), k);
  simulation->restore(state);
  Series series;
  while (simulation->time() < 2.5 * tube_length / c) {
    simulation->step();
    const Particles now = simulation->particles();
    double rise = 0;
    for (std::size_t i = 0; i < now.size(); ++i) {
      if (state.position.x[i] > tube_length - tube_end) rise += now.density[i] - state.density[i];
    }
    series["time"].push_back(simulation->time());
    series["rise"].push_back(rise);
  }
  return time_of_reaching(series, "rise", highest(series["rise"]) / 2);
}

}  // namespace

void solenthaler_table31(Bench& bench) {
  const Scene scene = small_dam(bench);
  const double scale = scene.conventions.spacing / thesis_spacing;
  bench.choose(
      fmt::format("The thesis gives no geometry; its steps imply a spacing of 0.0125 m at 10,000 "
                  "particles. Ours "
                  "is a dam of that volume with {} particles, for {} s, with steps {:.3g} times as "
                  "long. Its row "
                  "for 100,000 is --particles 100k.",
                  scene.blocks[0].particles(), bench.time, scale));
  bench.choose(
      "The thesis chose k to keep the largest fluctuation under eta in its own scene. So that "
      "WCSPH is "
      "not stiffer than ours needs, it also runs at a quarter of k, again and again, while its "
      "worst "
      "particle stays within eta or within PCISPH's worst, whichever is more.");
  TextTable table{"PCISPH and WCSPH",
                  {"solver", "eta (%)", "k", "outcome", "dt (s)", "iterations",
                   "worst particle (%)", "mean compression (%)", "cost (s/s)"},
                  {},
                  4};
  for (const Row& row : table_31) {
    const auto run = [&](const SolverSettings& settings, double k) {
      RunRecord r = bench.run(bench.request(scene, settings), percent(row.eta));
      table.rows.push_back({r.solver, figure(100 * row.eta), figure(k), outcome_of(r), figure(r.dt),
                            r.iterations_mean > 0 ? figure(r.iterations_mean) : "-",
                            figure(100 * r.density_error.max), figure(100 * r.density_error.mean),
                            figure(cost_of(r))});
      return r;
    };
    SolverSettings settings = fixed_step("pcisph", scale * row.pcisph_dt, row.eta);
    settings.stop_on = StopOn::max;
    const RunRecord pcisph = run(settings, NAN);
    const RunRecord printed = run(wcsph_with(row.k, scene.conventions), row.k);
    const auto is_accurate = [&](const RunRecord& r) {
      return if_sound(r, r.density_error.max) <= std::max(row.eta, pcisph.density_error.max);
    };
    RunRecord softest = printed;
    for (double k = row.k / 4; is_accurate(softest) && k > std::pow(scene.flow_speed, 2); k /= 4) {
      const RunRecord softer = run(wcsph_with(k, scene.conventions), k);
      if (!is_accurate(softer)) break;
      softest = softer;
    }
    const std::string at = "At " + percent(row.eta);
    bench.claim_factor(at + " PCISPH is faster than WCSPH at the printed k", row.speed_up,
                       cost_of(printed) / cost_of(pcisph));
    bench.claim_factor(at + " PCISPH is faster than the softest WCSPH that is as accurate",
                       row.speed_up, cost_of(softest) / cost_of(pcisph));
    const double iterations = if_sound(pcisph, pcisph.iterations_mean);
    bench.claim(at + " PCISPH needs few iterations", figure(row.iterations), figure(iterations),
                iterations <= 2 * row.iterations);
    bench.show(pcisph);
    bench.show(printed);
  }
  bench.findings.tables = {table};
}

void solenthaler_table21(Bench& bench) {
  constexpr double in_water = 1.0 / 1500;
  const std::vector<double> stiffnesses{1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7};
  const std::vector<double> printed{0.5988, 0.1734, 0.0413, 0.0118, 0.0034, 0.0011, 0.0003};
  const auto [mass_factor, state] = settle_tube(bench);
  bench.choose(fmt::format(
      "The thesis gives the length of 1 m and the support of 0.02 m. Our tube has {} particles, {} "
      "heavier than a lattice cell so that they fill it, at rest. The first 4 cm get a push of "
      "0.2% "
      "of the speed of sound, and the wave has arrived when the density of the last 2 cm has made "
      "half its rise.",
      state.size(), percent(mass_factor - 1)));
  TextTable table{"Time for a wave to cross 1 m",
                  {"k", "thesis (s)", "ours (s)", "1 / sqrt(k) (s)"}};
  Line ours{"ours", "wcsph", "both"};
  Line theory{"1 / sqrt(k)", "", "dashes"};
  for (std::size_t n = 0; n < stiffnesses.size(); ++n) {
    const double k = stiffnesses[n];
    ours.add(k, crossing_time(bench, k, mass_factor, state));
    theory.add(k, 1 / std::sqrt(k));
    table.rows.push_back(
        {figure(k), fmt::format("{}", printed[n]), figure(ours.y[n]), figure(theory.y[n])});
  }
  const double exponent = fitted_exponent(ours.x, ours.y);
  bench.claim("The time falls as the root of k: its exponent is near -0.5",
              figure(fitted_exponent(stiffnesses, printed)), figure(exponent),
              std::abs(exponent + 0.5) <= 0.06);
  bench.claim_factor("At k = 1000 a wave is slower than in water", 68, ours.y[2] / in_water);
  const double real_k = stiffnesses[5] * std::pow(in_water / ours.y[5], 1 / exponent);
  bench.claim("Water's speed of sound needs a k between 1e6 and 1e7", "between",
              fmt::format("{:.2g}", real_k), real_k >= 1e6 && real_k <= 1e7);
  bench.findings.tables = {table};
  bench.findings.charts = {{"Table 2.1",
                            "stiffness k (m^2/s^2)",
                            "time to cross (s)",
                            true,
                            true,
                            {ours, {"thesis", "wcsph", "hollow", stiffnesses, printed}, theory}}};
}

}  // namespace sphbench
