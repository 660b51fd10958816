// A weightless cube that cohesion pulls into a sphere (Becker and Teschner 2007, section 5.2).

#include <cmath>
#include <numbers>

#include "verification/probes/series.hpp"
#include "verification/scenes/builtin_scene.hpp"
#include "verification/surfaces/surface_view.hpp"

namespace sphbench {
namespace {

// With Becker's 27,000 particles, this gives his spacing of 0.1 m.
constexpr double side = 3;
constexpr double kappa = 0.8;
// The shape is averaged over this last part of the run.
constexpr double judged_fraction = 0.1;

Scene make(double spacing, int dim) {
  Scene scene;
  scene.conventions = Conventions::for_spacing(spacing, dim);
  scene.gravity = {};
  // In 2D the kernel has one power of length fewer.
  scene.cohesion = dim == 3 ? kappa : kappa / spacing;
  // The speed that the cohesive pressure, about 0.15 rho kappa / spacing, could drive.
  scene.flow_speed = std::sqrt(0.3 * kappa / spacing);
  scene.duration = 40;

  FluidBlock block = lattice_filling({side, side, side}, scene.conventions);
  block.first -= 0.5 * filled_size(block, scene.conventions);
  // A slow drift and spin, so that there are momenta to conserve.
  block.velocity = {0.002, 0.001, 0};
  block.angular_velocity = {0, 0, 0.002};
  scene.blocks = {block};
  scene.viscosity = {ViscosityModel::artificial, 0.01};
  // Cohering particles at rest jam like a solid, and the cube only rounds its corners. They flow
  // while they jiggle at more than about 0.1 of the flow speed, and boil off at 0.3; in 2D,
  // with fewer neighbours to hold them, sooner.
  scene.agitation = (dim == 3 ? 0.18 : 0.11) * scene.flow_speed;
  // The cohesive pressure is there all the time, unlike the peak speed of other scenes.
  scene.max_dt = 0.08 * spacing / scene.flow_speed;
  return scene;
}

double ideal_radius(const Scene& scene, double volume) {
  return scene.conventions.dim == 3 ? std::cbrt(volume * 3 / (4 * std::numbers::pi))
                                    : std::sqrt(volume / std::numbers::pi);
}

Sample measure(const Scene& scene, const Particles& particles) {
  const Vec3d centre = mean_of(particles.position);
  const Vec3d drift = mean_of(particles.velocity);
  const auto count = static_cast<double>(particles.size());
  std::vector<double> radii(particles.size());
  std::vector<Vec3d> points(particles.size());
  Vec3d spin;
  for (std::size_t i = 0; i < particles.size(); ++i) {
    points[i] = particles.position[i];
    radii[i] = length(particles.position[i] - centre);
    spin += cross(particles.position[i] - centre, particles.velocity[i] - drift) / count;
  }

  const double radius = ideal_radius(scene, count * scene.conventions.cell_volume());
  return {{"outer_radius", percentile(radii, 0.99) / radius},
          // The spin turns the cube by under 5 degrees in the whole run, so fixed axes serve.
          {"cubeness", cubeness_of(points, scene.conventions.dim)},
          {"momentum_x", drift.x},
          {"momentum_y", drift.y},
          {"momentum_z", drift.z},
          {"spin_x", spin.x},
          {"spin_y", spin.y},
          {"spin_z", spin.z}};
}

/// The furthest that a vector series moves from its first value.
double largest_change(const Series& series, const std::string& name) {
  const std::vector<double> x = samples_from(series, name + "_x", 0);
  const std::vector<double> y = samples_from(series, name + "_y", 0);
  const std::vector<double> z = samples_from(series, name + "_z", 0);
  std::vector<double> changes(x.size());
  for (std::size_t k = 0; k < x.size(); ++k) {
    changes[k] = length(Vec3d{x[k] - x[0], y[k] - y[0], z[k] - z[0]});
  }
  return highest(changes);
}

void judge(const Scene& scene, RunRecord& run) {
  const auto at_end = [&](const char* name) {
    return samples_from(run.series, name, (1 - judged_fraction) * scene.duration);
  };
  const double cube_volume = static_cast<double>(run.particles) * scene.conventions.cell_volume();
  // Rounding errors add up like a random walk, each at most a float rounding of the flow speed.
  const double rounding = 0x1p-24 * scene.flow_speed * std::sqrt(static_cast<double>(run.steps));
  const double radius = ideal_radius(scene, cube_volume);
  run.checks.insert(
      run.checks.end(),
      {{"radius-spread", std::abs(mean(at_end("outer_radius")) - 1), 0.1, "fraction"},
       {"shape", std::abs(mean(at_end("cubeness"))), 0.04, ""},
       {"volume", largest_deviation(at_end("volume"), cube_volume), 0.1, "fraction"},
       {"linear-momentum", largest_change(run.series, "momentum") / rounding, 1, "roundings"},
       {"angular-momentum", largest_change(run.series, "spin") / (rounding * radius), 1,
        "roundings"}});
}

void judge_mesh(const Scene& scene, RunRecord& run) {
  const double cube_volume = static_cast<double>(run.particles) * scene.conventions.cell_volume();
  run.checks.push_back(
      {"mesh-volume",
       largest_deviation(mesh_volumes(run, (1 - judged_fraction) * scene.duration), cube_volume),
       0.1, "fraction"});
}

}  // namespace

BuiltinScene surface_tension_cube() {
  BuiltinScene scene{
      "surface-tension-cube", side, 3375, 27000, false, make, measure, judge, nullptr};
  scene.judge_mesh = judge_mesh;
  return scene;
}

}  // namespace sphbench
