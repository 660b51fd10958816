// Four vortices in a periodic square, which keep their shape while viscosity slows them (Taylor and
// Green 1937).

#include <algorithm>
#include <cmath>
#include <numbers>

#include "solvers/terms/viscosity.hpp"
#include "verification/judges/flows/tank_of_fluid.hpp"
#include "verification/probes/series.hpp"

namespace sphbench {
namespace {

double vortex_wave_number(const Scene& scene) {
  return 2 * std::numbers::pi / scene.tank->size().x;
}

/// Its top speed is 1, and its mean square 1/2.
Vec3d vortex_mode(const Scene& scene, const Vec3d& x) {
  const Vec3d phase = vortex_wave_number(scene) * x;
  return {-std::cos(phase.x) * std::sin(phase.y), std::sin(phase.x) * std::cos(phase.y), 0};
}

/// The share of its first speed that is left.
double vortex_decay(const Scene& scene, double time) {
  return std::exp(-2 * kinematic_viscosity(scene) * std::pow(vortex_wave_number(scene), 2) * time);
}

/// The power law through the limits at 50 and 100 across. Finer runs keep the second, since the
/// error from compressibility does not fall with the spacing.
double vortex_energy_limit(const Scene& scene, const RunRecord& run) {
  constexpr double loosest = 0.5;
  const double at_50 = is_weakly_compressible(run) ? 0.10 : 0.15;
  const double at_100 = is_weakly_compressible(run) ? 0.03 : 0.06;
  const double across = std::round(scene.tank->size().x / scene.conventions.spacing);
  return std::clamp(at_50 * std::pow(at_100 / at_50, std::log2(across / 50)), at_100, loosest);
}

class TaylorGreen final : public Judge {
 public:
  TaylorGreen() : Judge({.needs_tank = true}) {}

  void finish(Scene& scene) const override {
    require_plain_tank(scene);
    const Vec3<std::size_t> count = scene.blocks[0].count;
    require_for_judge(scene, fills_tank(scene, 1) && count.x == count.y, "a full, square tank");
    require_for_judge(scene, scene.periodic[0] && scene.periodic[1],
                      "a tank that is periodic along x and y");
    require_for_judge(scene, scene.gravity == Vec3d{}, "a gravity of 0");
    for (int axis = 0; axis < 3; ++axis) repeat_along(scene, axis);
    if (scene.blocks[0].count.x != count.x)
      scene.warnings.emplace_back("at this spacing the square is enlarged, to hold two supports");
    set_first_velocities(
        scene, [own = scene](const Vec3d& x) { return own.flow_speed * vortex_mode(own, x); });
  }

  Sample measure(const Scene& scene, const Particles& particles) const override {
    const ModeFit fit =
        fit_mode(scene, particles, [&](const Vec3d& x) { return vortex_mode(scene, x); });
    return {{series::mode_speed.name, fit.amplitude}, {series::other_speed.name, fit.residual}};
  }

  void check(const Scene& scene, RunRecord& run) const override {
    const double end = end_time_of(scene, run);
    const auto at = [&](const SeriesType& type, double time) {
      return value_at(run.series, type.name, time);
    };
    const double first_energy = at(series::kinetic_energy, 0);
    const double energy_ratio =
        at(series::kinetic_energy, end) / (first_energy * std::pow(vortex_decay(scene, end), 2));
    run.checks.push_back({"kinetic-energy", std::abs(energy_ratio - 1),
                          vortex_energy_limit(scene, run), "fraction"});
    run.measurements["energy-over-exact"] = energy_ratio;
    // The error along the mode and the rest are orthogonal.
    const double exact_speed = at(series::mode_speed, 0) * vortex_decay(scene, end);
    run.measurements["theory-error"] =
        std::hypot(at(series::mode_speed, end) / exact_speed - 1,
                   std::numbers::sqrt2 * at(series::other_speed, end) / exact_speed);

    constexpr int drawn_times = 20;
    Line exact{"exact", "", "hollow"};
    for (int k = 0; k <= drawn_times; ++k) {
      const double time = scene.duration * k / drawn_times;
      exact.add(time, std::pow(vortex_decay(scene, time), 2));
    }
    const Line own = line_of(run, series::kinetic_energy.name, 1, 1 / first_energy);
    Line ratio = own;
    for (std::size_t k = 0; k < ratio.x.size(); ++k)
      ratio.y[k] /= std::pow(vortex_decay(scene, ratio.x[k]), 2);
    run.charts = {{"Decay", "time (s)", "kinetic energy / first", false, true, {own, exact}},
                  {"Energy against theory",
                   "time (s)",
                   "kinetic energy / exact",
                   false,
                   false,
                   {ratio, {"exact", "", "dashes", {0, scene.duration}, {1, 1}}}}};
  }
};

}  // namespace

const Judge& taylor_green_judge() {
  static const TaylorGreen judge{};
  return judge;
}

}  // namespace sphbench
