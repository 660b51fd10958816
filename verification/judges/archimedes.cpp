// A disc or ball under water. The scene's file has the checks; this gives the error of the
// buoyancy, from the probe `lift` on a fixed body or the probe `height` of a free one.

#include <cmath>

#include "solvers/geometry/mesh_shape.hpp"
#include "verification/judges/judge.hpp"
#include "verification/probes/series.hpp"

namespace sphbench {
namespace {

// The share of a run after which the start has died away.
constexpr double settled_share = 1.0 / 3;
// In seconds. A disc that is 5% off has then gone its radius, and has hardly a wake yet.
constexpr double early_time = 0.9;

double error_of_lift(const Scene& scene, const RunRecord& run) {
  const double volume = WeldedMesh(scene.solids[0].triangles).bulk(scene.conventions.dim).volume;
  const double lift = mean(samples_from(run.series, "lift", settled_share * scene.duration));
  return lift / (scene.conventions.rest_density * length(scene.gravity) * volume) - 1;
}

/// Of the parabola that fits the early heights best. Neither a kick at the start nor sound counts.
double early_acceleration(const RunRecord& run) {
  constexpr int reach = 15;
  constexpr double interval = early_time / (2 * reach);
  double along = 0;
  double norm = 0;
  for (int k = -reach; k <= reach; ++k) {
    // Orthogonal to 1 and to k.
    const double parabola = k * k - reach * (reach + 1) / 3.0;
    along += parabola * value_at(run.series, "height", (k + reach) * interval);
    norm += parabola * parabola;
  }
  return 2 * along / norm / (interval * interval);
}

// (rho_b + C rho) a = (rho - rho_b) g, where C is the added mass in unbounded fluid.
double error_of_motion(const Scene& scene, double density, const RunRecord& run) {
  const double ratio = density / scene.conventions.rest_density;
  const double added_mass = scene.conventions.dim == 2 ? 1 : 0.5;
  return (ratio + added_mass) * early_acceleration(run) / length(scene.gravity) + ratio - 1;
}

class Archimedes final : public Judge {
 public:
  void check(const Scene& scene, RunRecord& run) const override {
    double error = NAN;
    if (!scene.solids.empty()) {
      const std::optional<FreeBody>& free = scene.solids[0].free;
      error = free ? error_of_motion(scene, free->density, run) : error_of_lift(scene, run);
    }
    run.measurements["theory-error"] = std::abs(error);
  }
};

}  // namespace

const Judge& archimedes_judge() {
  static const Archimedes judge{};
  return judge;
}

}  // namespace sphbench
