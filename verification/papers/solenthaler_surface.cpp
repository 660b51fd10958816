// Solenthaler's thesis, table 6.1: refining the surface of a column that collapses.

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>

#include "surface/detection.hpp"
#include "surface/refinement.hpp"
#include "verification/papers/experiment.hpp"

namespace sphbench {
namespace {

struct PrintedState {
  const char* name;
  double given, refined, rate;
};

constexpr std::array table_61{PrintedState{"initial block", 1208, 42'342, 846'840},
                              PrintedState{"splashing", 1916, 103'840, 415'360},
                              PrintedState{"equilibrium", 1359, 35'547, 507'814}};
// Ours, for today's processors.
constexpr double target_rate = 2e6;
constexpr double column_width = 0.25, column_aspect = 3, pool_widths = 2.2;
constexpr std::size_t steps_between_frames = 10;
constexpr int timing_repeats = 9;

Scene column_in_pool(const Bench& bench) {
  const double across =
      std::max(std::round(std::cbrt(static_cast<double>(bench.particles) / column_aspect)), 3.0);
  const double spacing = column_width / across;
  const double pool = spacing * std::round(pool_widths * across);
  Scene scene = dam_in_tank(column_width * Vec3d{1, column_aspect, 1},
                            {pool, 1.2 * column_aspect * column_width, pool},
                            Conventions::for_spacing(spacing));
  scene.blocks[0].first += (pool - column_width) / 2 * Vec3d{1, 0, 1};
  scene.name = "column";
  scene.viscosity = {ViscosityModel::artificial, 0.05};
  scene.duration = bench.time;
  return scene;
}

struct ColumnState {
  surface::Points points;
  double time = 0, rms_speed = 0;
};

/// The first frame, the one with most surface particles, and the last.
std::array<ColumnState, 3> watch_column(const Bench& bench, const Scene& scene, RunRecord& run) {
  std::array<ColumnState, 3> states;
  Team team(bench.threads);
  std::vector<bool> was_surface;
  RunRequest request = bench.request(scene, {});
  request.frames_every = steps_between_frames;
  request.on_frame = [&](const Particles& particles, std::size_t step) {
    const surface::Detection found =
        surface::detect(particles.position, scene.conventions, bench.backend, team, was_surface);
    was_surface.assign(particles.size(), false);
    for (const Index particle : found.particle) was_surface[particle] = true;
    double squares = 0;
    for (std::size_t i = 0; i < particles.size(); ++i) {
      squares += dot(particles.velocity[i], particles.velocity[i]);
    }
    states[2] = {found.points, particles.time,
                 std::sqrt(squares / static_cast<double>(particles.size()))};
    if (step == 0) states[0] = states[2];
    if (step > 0 && found.points.size() > states[1].points.size()) states[1] = states[2];
  };
  run = bench.run(request);
  return states;
}

struct RefinementFigures {
  double given, refined, seconds;

  double rate() const { return (refined - given) / seconds; }
};

RefinementFigures time_refinement(const surface::Points& points) {
  RefinementFigures figures{static_cast<double>(points.size()), 0, INFINITY};
  for (int repeat = 0; repeat < timing_repeats; ++repeat) {
    const auto start = std::chrono::steady_clock::now();
    figures.refined = static_cast<double>(surface::refine(points).size());
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    figures.seconds = std::min(figures.seconds, taken.count());
  }
  return figures;
}

void state_choices(Bench& bench, const Scene& scene) {
  const Vec3<std::size_t> n = scene.blocks[0].count;
  bench.choose(fmt::format(
      "The thesis gives 3,000 particles and no geometry. Its 1,208 surface particles are the outer "
      "layer of a column of 10 x 30 x 10. Ours has {} x {} x {}, is {} m high, and collapses under "
      "IISPH for {} s in the middle of a tank {} times as wide.",
      n.x, n.y, n.z, column_aspect * column_width, bench.time, pool_widths));
  const surface::Thresholds thresholds;
  bench.choose(fmt::format(
      "The thesis gives no thresholds. Ours are {} and {} support radii, applied every {} steps. "
      "Splashing is the frame with most surface particles, and equilibrium the last.",
      thresholds.to_enter, thresholds.to_stay, steps_between_frames));
  bench.choose(fmt::format(
      "A time is the best of {} on one thread, without the detection. Our rate counts new points; "
      "the thesis's also counts the given ones, on a 2.66 GHz Core 2.",
      timing_repeats));
}

}  // namespace

void solenthaler_table61(Bench& bench) {
  const Scene scene = column_in_pool(bench);
  state_choices(bench, scene);
  RunRecord run;
  const std::array<ColumnState, 3> states = watch_column(bench, scene, run);

  TextTable table{"Three refinement steps",
                  {"state", "time (s)", "RMS speed (m/s)", "P0, thesis", "P0", "P3, thesis", "P3",
                   "refining (ms)", "points/s, thesis", "points/s"}};
  std::array<RefinementFigures, 3> ours{};
  for (std::size_t k = 0; k < states.size(); ++k) {
    const PrintedState& printed = table_61[k];
    ours[k] = time_refinement(states[k].points);
    table.rows.push_back({printed.name, figure(states[k].time), figure(states[k].rms_speed),
                          figure(printed.given), figure(ours[k].given), figure(printed.refined),
                          figure(ours[k].refined), figure(1e3 * ours[k].seconds),
                          figure(printed.rate), figure(ours[k].rate())});
  }
  bench.findings.tables = {table};

  const Vec3d n = scene.blocks[0].count.as<double>();
  const double outer_layer = n.x * n.y * n.z - (n.x - 2) * (n.y - 2) * (n.z - 2);
  bench.claim("The block's surface particles are its outer layer", "1208 of 1208",
              figure(ours[0].given) + " of " + figure(outer_layer), ours[0].given == outer_layer);
  const double more = if_sound(run, ours[1].given / std::max(ours[0].given, ours[2].given));
  bench.claim_factor("Splashing has more surface particles than the other states",
                     table_61[1].given / table_61[2].given, more);
  double slowest = INFINITY;
  for (std::size_t k = 0; k < states.size(); ++k) {
    bench.claim_factor(fmt::format("Three steps multiply the points: {}", table_61[k].name),
                       table_61[k].refined / table_61[k].given, ours[k].refined / ours[k].given);
    slowest = std::min(slowest, ours[k].rate());
  }
  bench.claim("Every state refines at 2 million new points a second, our target", "0.42M to 0.85M",
              figure(slowest / 1e6, "M at the least"), if_sound(run, slowest) >= target_rate);
  bench.show(run);
}

}  // namespace sphbench
