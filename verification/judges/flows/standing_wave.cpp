// The slowest sloshing mode of a tank whose walls slip, by linear theory. It starts with a flat
// surface, at its fastest.

#include <algorithm>
#include <cmath>
#include <numbers>

#include "solvers/setup/initial_state.hpp"
#include "solvers/terms/viscosity.hpp"
#include "verification/judges/flows/tank_of_fluid.hpp"
#include "verification/probes/series.hpp"

namespace sphbench {
namespace {

constexpr std::size_t judged_periods = 4;

class LinearWave {
 public:
  explicit LinearWave(const Scene& scene) {
    const Conventions& c = scene.conventions;
    const Vec3d tank = scene.tank->size();
    depth = fluid_particle_estimate(scene) * c.cell_volume() / (tank.x * (c.dim == 3 ? tank.z : 1));
    k = std::numbers::pi / tank.x;
    // Low enough for linear theory, in deep water too.
    height = std::min(depth / 20, tank.x / 40);
    frequency = std::sqrt(-scene.gravity.y * k * std::tanh(k * depth));
    period = 2 * std::numbers::pi / frequency;
    damping = 2 * kinematic_viscosity(scene) * k * k;
  }

  /// The velocity while the surface at the first wall rises at 1 m/s.
  Vec3d mode(const Vec3d& x) const {
    // Spray gets no more weight than a crest. Plain cosh and sinh would overflow in a deep tank.
    const double y = std::min(x.y, depth + height);
    const double scale = std::exp(k * (y - depth)) / (1 - std::exp(-2 * k * depth));
    const double reflected = std::exp(-2 * k * y);
    return scale *
           Vec3d{-std::sin(k * x.x) * (1 + reflected), std::cos(k * x.x) * (1 - reflected), 0};
  }

  /// `height` is the crest's, above the level at rest. `damping` is the rate at which it falls.
  double depth, k, height, frequency, period, damping;
};

/// When the wave's speed changes sign. Noise may do so again at once, which does not count.
std::vector<double> turning_times(const Line& speed, double period) {
  std::vector<double> times;
  double sign = 1;
  for (std::size_t k = 1; k < speed.x.size(); ++k) {
    if (!(sign * speed.y[k - 1] > 0 && sign * speed.y[k] <= 0)) continue;
    const double time =
        std::lerp(speed.x[k - 1], speed.x[k], speed.y[k - 1] / (speed.y[k - 1] - speed.y[k]));
    if (!times.empty() && time < times.back() + period / 4) continue;
    times.push_back(time);
    sign = -sign;
  }
  return times;
}

/// The height of the half sine between two turning times that fits best. The highest sample would
/// count sound waves in, and depend on when samples fall.
double swing_between(const Line& speed, double from, double to) {
  double along = 0, squares = 0;
  for (std::size_t k = 0; k < speed.x.size(); ++k) {
    if (speed.x[k] < from || speed.x[k] > to) continue;
    const double shape = std::sin(std::numbers::pi * (speed.x[k] - from) / (to - from));
    along += shape * speed.y[k];
    squares += shape * shape;
  }
  return along / squares;
}

Chart wave_chart(const LinearWave& wave, Line speed, double duration) {
  constexpr int curve_points = 200;
  for (double& time : speed.x) time /= wave.period;
  Line exact{"linear theory", "", "dashes"};
  for (int k = 0; k <= curve_points; ++k) {
    const double time = duration * k / curve_points;
    exact.add(time / wave.period, std::exp(-wave.damping * time) * std::cos(wave.frequency * time));
  }
  return {"The wave", "time / exact period", "the mode's speed / first", false,
          false,      {speed, exact}};
}

class StandingWave final : public Judge {
 public:
  StandingWave() : Judge({.needs_tank = true, .samples = 300}) {}

  void finish(Scene& scene) const override {
    require_plain_tank(scene);
    require_for_judge(scene, !scene.periodic[0] && !scene.periodic[1] && !scene.has_friction(),
                      "walls that slip, along x and y");
    require_for_judge(scene, scene.gravity.x == 0 && scene.gravity.y < 0 && scene.gravity.z == 0,
                      "gravity along -y");
    repeat_along(scene, 2);
    const LinearWave wave(scene);
    require_for_judge(scene, wave.depth + 2 * wave.height < scene.tank->size().y,
                      "room for the wave above the fluid");
    // The last swing ends a quarter of a period later, or more if the wave is slow.
    scene.duration = (judged_periods + 0.5) * wave.period;
    set_first_velocities(
        scene, [wave](const Vec3d& x) { return wave.height * wave.frequency * wave.mode(x); });
  }

  Sample measure(const Scene& scene, const Particles& particles) const override {
    const LinearWave wave(scene);
    const ModeFit fit = fit_mode(scene, particles, [&](const Vec3d& x) { return wave.mode(x); });
    return {{series::mode_speed.name, fit.amplitude}, {series::other_speed.name, fit.residual}};
  }

  void check(const Scene& scene, RunRecord& run) const override {
    const LinearWave wave(scene);
    const Line speed = line_of(run, series::mode_speed.name, 1,
                               1 / value_at(run.series, series::mode_speed.name, 0));
    const std::vector<double> turns = turning_times(speed, wave.period);
    constexpr std::size_t last = 2 * judged_periods;
    const bool is_whole = turns.size() > last;
    // Whole periods, since a crest lasts a little less than a trough.
    const double period = is_whole ? (turns[last] - turns[0]) / judged_periods : NAN;
    const double kept = is_whole ? swing_between(speed, turns[last - 1], turns[last]) : NAN;
    const double time = judged_periods * period;
    const double exact = std::exp(-wave.damping * judged_periods * wave.period);

    const double period_error = std::abs(period / wave.period - 1);
    run.checks.push_back({"period", period_error, 0.02, "fraction"});
    // 0.9 must be left where theory leaves 0.99, and as much less as a thicker fluid leaves.
    run.checks.push_back(
        {"amplitude", std::abs(1 - kept), 1 - 0.9 * std::min(exact / 0.99, 1.0), "fraction"});
    run.measurements["amplitude-kept"] = kept;
    run.measurements["effective-viscosity"] = -std::log(kept) / (2 * wave.k * wave.k * time);
    run.units["effective-viscosity"] = "m^2/s";
    run.measurements["theory-error"] = std::hypot(kept / exact - 1, period_error);
    run.charts = {wave_chart(wave, speed, scene.duration)};
  }
};

}  // namespace

const Judge& standing_wave_judge() {
  static const StandingWave judge{};
  return judge;
}

}  // namespace sphbench
