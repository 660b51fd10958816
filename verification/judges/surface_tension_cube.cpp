// A weightless cube that cohesion pulls into a sphere (Becker and Teschner 2007, section 5.2).

#include <array>
#include <cmath>
#include <numbers>

#include "verification/judges/judge.hpp"
#include "verification/probes/series.hpp"
#include "verification/surfaces/surface_view.hpp"

namespace sphbench {
namespace {

// The shape is averaged over this last part of the run.
constexpr double judged_fraction = 0.1;

double ideal_radius(const Scene& scene, double volume) {
  return scene.conventions.dim == 3 ? std::cbrt(volume * 3 / (4 * std::numbers::pi))
                                    : std::sqrt(volume / std::numbers::pi);
}

/// The furthest that a vector series moves from its first value.
double largest_change(const RunRecord& run, const std::array<SeriesType, 3>& components) {
  const std::vector<double> x = samples_from(run.series, components[0].name, 0);
  const std::vector<double> y = samples_from(run.series, components[1].name, 0);
  const std::vector<double> z = samples_from(run.series, components[2].name, 0);
  std::vector<double> changes(x.size());
  for (std::size_t k = 0; k < x.size(); ++k) {
    changes[k] = length(Vec3d{x[k] - x[0], y[k] - y[0], z[k] - z[0]});
  }
  return highest(changes);
}

class SurfaceTensionCube final : public Judge {
 public:
  /// Scales the speeds and the step to the spacing. The scene's cohesion is Becker's kappa in 3D.
  void finish(Scene& scene) const override {
    const double kappa = scene.cohesion;
    const double spacing = scene.conventions.spacing;
    const bool is_3d = scene.conventions.dim == 3;
    if (kappa <= 0)
      throw InputError(
          "surface-tension-cube derives its speeds from tension.cohesion, which must be above 0");
    // In 2D the kernel has one power of length fewer.
    if (!is_3d) scene.cohesion = kappa / spacing;
    // The speed that the cohesive pressure, about 0.15 rho kappa / spacing, could drive.
    scene.flow_speed = std::sqrt(0.3 * kappa / spacing);
    // Cohering particles at rest jam like a solid, and the cube only rounds its corners. They flow
    // while they jiggle at more than about 0.1 of the flow speed, and boil off at 0.3; in 2D,
    // with fewer neighbours to hold them, sooner.
    scene.agitation = (is_3d ? 0.18 : 0.11) * scene.flow_speed;
    // The cohesive pressure is there all the time, unlike the peak speed of other scenes.
    scene.max_dt = 0.08 * spacing / scene.flow_speed;
  }

  Sample measure(const Scene& scene, const Particles& particles) const override {
    Communicator& ranks = particles.ranks();
    const Vec3d centre = mean_of(particles.position, ranks);
    const Vec3d drift = mean_of(particles.velocity, ranks);
    const auto count = static_cast<double>(particles.population());
    std::vector<double> radii(particles.size());
    std::vector<Vec3d> points(particles.size());
    for (std::size_t i = 0; i < particles.size(); ++i) {
      points[i] = particles.position[i];
      radii[i] = length(particles.position[i] - centre);
    }
    const auto spin_of = [&](std::size_t i) {
      return cross(points[i] - centre, particles.velocity[i] - drift);
    };
    const Vec3d spin = vector_sum_of(points.size(), spin_of, ranks) / count;

    const double radius = ideal_radius(scene, count * scene.conventions.cell_volume());
    return {{series::outer_radius.name, percentile(radii, 0.99, ranks) / radius},
            // The spin turns the cube by under 5 degrees in the whole run, so fixed axes serve.
            {series::cubeness.name, cubeness_of(points, scene.conventions.dim, ranks)},
            {series::momentum_x.name, drift.x},
            {series::momentum_y.name, drift.y},
            {series::momentum_z.name, drift.z},
            {series::spin_x.name, spin.x},
            {series::spin_y.name, spin.y},
            {series::spin_z.name, spin.z}};
  }

  void check(const Scene& scene, RunRecord& run) const override {
    const auto at_end = [&](const char* name) {
      return samples_from(run.series, name, (1 - judged_fraction) * scene.duration);
    };
    const double cube_volume = static_cast<double>(run.particles) * scene.conventions.cell_volume();
    // Rounding errors add up like a random walk, each at most a float rounding of the flow speed.
    const double rounding = 0x1p-24 * scene.flow_speed * std::sqrt(static_cast<double>(run.steps));
    const double radius = ideal_radius(scene, cube_volume);
    const double drift =
        largest_change(run, {series::momentum_x, series::momentum_y, series::momentum_z});
    const double twist = largest_change(run, {series::spin_x, series::spin_y, series::spin_z});
    run.checks.insert(
        run.checks.end(),
        {{"radius-spread", std::abs(mean(at_end(series::outer_radius.name)) - 1), 0.1, "fraction"},
         {"shape", std::abs(mean(at_end(series::cubeness.name))), 0.04, ""},
         {"volume", largest_deviation(at_end(series::volume.name), cube_volume), 0.1, "fraction"},
         {"linear-momentum", drift / rounding, 1, "roundings"},
         {"angular-momentum", twist / (rounding * radius), 1, "roundings"}});
  }

  void check_mesh(const Scene& scene, RunRecord& run) const override {
    const double cube_volume = static_cast<double>(run.particles) * scene.conventions.cell_volume();
    run.checks.push_back(
        {"mesh-volume",
         largest_deviation(mesh_volumes(run, (1 - judged_fraction) * scene.duration), cube_volume),
         0.1, "fraction"});
  }
};

}  // namespace

const Judge& surface_tension_cube_judge() {
  static const SurfaceTensionCube judge{};
  return judge;
}

}  // namespace sphbench
