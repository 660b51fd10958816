// A column of water 5 m high, at rest in a tank (Ihmsen et al. 2014, figure 4).

#include <cmath>

#include "verification/judges/judge.hpp"
#include "verification/probes/series.hpp"
#include "verification/surfaces/surface_view.hpp"

namespace sphbench {
namespace {

constexpr double pillar_height = 5;
// In spacings. Nearer to walls and surface the kernel is cut off, and the slope reads 14% high.
constexpr double wall_margin = 3, surface_margin = 5;

/// The least-squares slope of pressure over depth in the interior, in units of rho_0 g.
double pressure_slope(const Scene& scene, const Particles& particles, double surface) {
  const double d = scene.conventions.spacing;
  const Vec3d margin = wall_margin * d * Vec3d{1, 1, scene.conventions.dim == 3 ? 1.0 : 0.0};
  Box interior{margin, scene.tank->high - margin};
  interior.high.y = surface - surface_margin * d;
  std::array<ExactSum, 5> sums;
  for (std::size_t i = 0; i < particles.size(); ++i) {
    if (!interior.contains(particles.position[i])) continue;
    const double y = particles.position.y[i];
    const std::array terms{1.0, y, particles.pressure[i], y * y, y * particles.pressure[i]};
    for (std::size_t k = 0; k < terms.size(); ++k) sums[k].add(terms[k]);
  }
  const auto [n, sum_y, sum_p, sum_yy, sum_yp] = particles.ranks().sums(sums);
  const double slope = (n * sum_yp - sum_y * sum_p) / (n * sum_yy - sum_y * sum_y);
  return slope / (scene.conventions.rest_density * scene.gravity.y);
}

class RestingPillar final : public Judge {
 public:
  RestingPillar() : Judge({.needs_tank = true, .studies_pressure = true}) {}

  Sample measure(const Scene& scene, const Particles& particles) const override {
    // The mean height of the highest particles, as many as one layer holds.
    std::vector<double> heights(particles.position.y.begin(), particles.position.y.end());
    const double cut = percentile(heights, 1 - 1 / static_cast<double>(scene.blocks[0].count.y),
                                  particles.ranks());
    std::erase_if(heights, [cut](double y) { return y < cut; });
    const double surface = mean(heights, particles.ranks()) + scene.conventions.spacing / 2;
    return {{series::surface.name, surface},
            {series::pressure_slope.name, pressure_slope(scene, particles, surface)}};
  }

  void check(const Scene& scene, RunRecord& run) const override {
    const auto settled = [&](const char* name) {
      return samples_from(run.series, name, scene.settle_time);
    };
    const double settled_volume = first(settled(series::volume.name));
    run.measurements["settling-volume-loss"] =
        1 - settled_volume / value_at(run.series, series::volume.name, 0);
    run.measurements["settling-height-loss"] =
        1 - first(settled(series::surface.name)) / value_at(run.series, series::surface.name, 0);
    const double slope_error = std::abs(mean(settled(series::pressure_slope.name)) - 1);
    run.measurements[theory_error_name] = slope_error;
    run.checks.insert(
        run.checks.end(),
        {{"pressure-slope", slope_error, 0.05, "fraction"},
         {"volume-drift", largest_deviation(settled(series::volume.name), settled_volume), 0.01,
          "fraction"},
         {"surface-oscillation",
          (highest(settled(series::surface.name)) - lowest(settled(series::surface.name))) /
              pillar_height,
          0.01, "fraction"},
         {"residual-speed",
          std::sqrt(2 * mean(settled(series::kinetic_energy.name))) / scene.flow_speed, 0.01,
          "fraction"}});
  }

  void check_mesh(const Scene& scene, RunRecord& run) const override {
    const std::vector<double> volumes = mesh_volumes(run, scene.settle_time);
    run.checks.push_back({"mesh-volume-drift",
                          volumes.size() < 2 ? NAN : largest_deviation(volumes, first(volumes)),
                          0.01, "fraction"});
  }
};

}  // namespace

const Judge& resting_pillar_judge() {
  static const RestingPillar judge{};
  return judge;
}

}  // namespace sphbench
