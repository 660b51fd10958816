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
// In seconds. A disc that is 5% off has then gone under half its radius, and has no wake yet.
constexpr double early_time = 0.6;

double error_of_lift(const Scene& scene, const RunRecord& run) {
  const double volume = WeldedMesh(scene.solids[0].triangles).bulk(scene.conventions.dim).volume;
  const double lift = mean(samples_from(run.series, "lift", settled_share * scene.duration));
  return lift / (scene.conventions.rest_density * length(scene.gravity) * volume) - 1;
}

// (rho_b + C rho) a = (rho - rho_b) g, where C is the added mass in unbounded fluid. Of three
// heights the second difference is taken, so that a kick at the start does not count.
double error_of_motion(const Scene& scene, double density, const RunRecord& run) {
  const auto height = [&](double share) {
    return value_at(run.series, "height", share * early_time);
  };
  const double acceleration =
      (height(1) - 2 * height(0.5) + height(0)) / std::pow(early_time / 2, 2);
  const double ratio = density / scene.conventions.rest_density;
  const double added_mass = scene.conventions.dim == 2 ? 1 : 0.5;
  return (ratio + added_mass) * acceleration / length(scene.gravity) + ratio - 1;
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
