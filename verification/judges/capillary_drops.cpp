// A weightless drop under a tension in N/m: Laplace's pressure, and Rayleigh's period.

#include <cmath>
#include <numbers>

#include "verification/judges/judge.hpp"
#include "verification/probes/series.hpp"

namespace sphbench {
namespace {

using std::numbers::pi;

// The curvature is measured over a support, which is a third of the smallest drop's radius.
constexpr double limit = 0.1;
// Of the capillary speed. The kinetic energy is then under a thousandth of the surface's.
constexpr double rest_limit = 0.05;

/// Of a round drop of these particles.
struct Drop {
  Drop(const Scene& scene, std::size_t particles) : dim(scene.conventions.dim) {
    const Conventions& c = scene.conventions;
    const double volume = static_cast<double>(particles) * c.mass / c.rest_density;
    radius = dim == 3 ? std::cbrt(3 * volume / (4 * pi)) : std::sqrt(volume / pi);
    pressure = (dim - 1) * scene.sigma / radius;
    capillary_speed = std::sqrt(scene.sigma / (c.rest_density * radius));
    period = 2 * pi * radius / (std::sqrt(dim == 3 ? 8 : 6) * capillary_speed);
  }

  int dim;
  double radius, pressure, capillary_speed, period;
};

class LaplaceDrop final : public Judge {
 public:
  LaplaceDrop() : Judge({.studies_pressure = true}) {}

  // The pressure rises over the outer support, so only the inner half is read.
  Sample measure(const Scene& scene, const Particles& particles) const override {
    const Drop drop(scene, particles.population());
    const Vec3d centre = mean_of(particles.position, particles.ranks());
    std::vector<double> inside;
    for (std::size_t i = 0; i < particles.size(); ++i) {
      if (length(particles.position[i] - centre) < drop.radius / 2)
        inside.push_back(particles.pressure[i]);
    }
    return {{series::drop_pressure.name, mean(inside, particles.ranks())}};
  }

  void check(const Scene& scene, RunRecord& run) const override {
    const Drop drop(scene, run.particles);
    const auto settled = [&](const char* name) {
      return mean(samples_from(run.series, name, scene.duration / 2));
    };
    const double error = std::abs(settled(series::drop_pressure.name) / drop.pressure - 1);
    const double speed = std::sqrt(2 * settled(series::kinetic_energy.name));
    run.checks.push_back({"pressure-jump", error, limit, "fraction"});
    run.checks.push_back({"rest", speed / drop.capillary_speed, rest_limit, "fraction"});
    run.measurements[theory_error_name] = error;
    run.charts = {{"Pressure in the drop",
                   "time (s)",
                   "over Laplace's",
                   false,
                   false,
                   {line_of(run, series::drop_pressure.name, 1, 1 / drop.pressure),
                    {"theory", "", "dashes", {0, scene.duration}, {1, 1}}}}};
  }
};

class OscillatingDrop final : public Judge {
 public:
  OscillatingDrop() : Judge({.samples = 200}) {}

  // An ellipse whose x axis is longer by a small share has that share.
  Sample measure(const Scene& scene, const Particles& particles) const override {
    const Vec3d centre = mean_of(particles.position, particles.ranks());
    std::array<ExactSum, 2> sums;
    for (std::size_t i = 0; i < particles.size(); ++i) {
      const Vec3d x = particles.position[i] - centre;
      sums[0].add(x.x * x.x);
      sums[1].add(dot(x, x));
    }
    const auto [along, all] = particles.ranks().sums(sums);
    return {{series::elongation.name, (scene.conventions.dim * along / all - 1) / 2}};
  }

  void check(const Scene& scene, RunRecord& run) const override {
    const Drop drop(scene, run.particles);
    const Line swing = line_of(run, series::elongation.name);
    // It starts round, and is so again twice a period. Until a quarter, noise may have either sign.
    std::vector<double> round_at;
    std::vector<double> peaks{0};
    for (std::size_t k = 1; k < swing.x.size(); ++k) {
      const double before = swing.y[k - 1];
      if (swing.x[k] > drop.period / 4 && before * swing.y[k] < 0) {
        round_at.push_back(std::lerp(swing.x[k - 1], swing.x[k], before / (before - swing.y[k])));
        peaks.push_back(0);
      }
      peaks.back() = std::max(peaks.back(), std::abs(swing.y[k]));
    }
    // Whole periods, since a drop is long for longer than it is flat.
    const std::size_t periods = round_at.size() / 2;
    const double period =
        periods > 0 ? round_at[2 * periods - 1] / static_cast<double>(periods) : NAN;
    const double error = std::abs(period / drop.period - 1);
    run.checks.push_back({"period", error, limit, "fraction"});
    // Nothing feeds the swing, so it can only fade.
    run.checks.push_back(
        {"swing-kept", periods > 0 ? peaks[2 * periods - 1] / peaks[0] : NAN, 1, ""});
    run.measurements[theory_error_name] = error;

    const double frequency = 2 * pi / drop.period;
    Line exact{"Rayleigh", "", "dashes"};
    for (const double time : swing.x)
      exact.add(time, scene.blocks[0].strain_rate.x / frequency * std::sin(frequency * time));
    run.charts = {{"Swing", "time (s)", "elongation along x", false, false, {swing, exact}}};
  }
};

}  // namespace

const Judge& laplace_drop_judge() {
  static const LaplaceDrop judge{};
  return judge;
}

const Judge& oscillating_drop_judge() {
  static const OscillatingDrop judge{};
  return judge;
}

}  // namespace sphbench
