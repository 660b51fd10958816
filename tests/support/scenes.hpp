#pragma once

#include <cmath>
#include <memory>

#include "solvers/geometry/shapes.hpp"
#include "solvers/setup/initial_state.hpp"
#include "solvers/stepping/simulation.hpp"

namespace sphbench::test {

inline constexpr double spacing = 0.05;

/// A block of water in the corner of a tank. Sizes are in spacings; a depth of 0 makes it 2D.
inline Scene tank_scene(Vec3<std::size_t> water, Vec3d tank) {
  const bool flat = tank.z == 0;
  Scene scene;
  scene.name = "test";
  scene.conventions = Conventions::for_spacing(spacing, flat ? 2 : 3);
  scene.blocks = {{{spacing / 2, spacing / 2, flat ? 0 : spacing / 2}, water}};
  scene.tank = Box{{}, spacing * tank};
  scene.viscosity = {ViscosityModel::artificial, 0.1};
  scene.flow_speed = std::sqrt(2 * 9.81 * spacing * static_cast<double>(water.y));
  return scene;
}

inline SolverSettings settings_for(const std::string& solver) {
  SolverSettings settings;
  settings.solver = solver;
  settings.damped_start = false;
  return settings;
}

inline std::unique_ptr<Simulation> start(const Scene& scene, const SolverSettings& settings,
                                         const Backend& backend = find_backend("auto"),
                                         int threads = 1) {
  return Simulation::create(scene, make_initial_state(scene), settings, backend, threads);
}

inline Particles after_steps(Simulation& simulation, int steps) {
  for (int step = 0; step < steps; ++step) simulation.step();
  return simulation.particles();
}

inline double max_speed(const Particles& particles) {
  double fastest = 0;
  for (std::size_t i = 0; i < particles.size(); ++i) {
    fastest = std::max(fastest, length(particles.velocity[i]));
  }
  return fastest;
}

inline Solid box_solid(const Vec3d& low, const Vec3d& high) {
  return solid_box("box", {low, high});
}

}  // namespace sphbench::test
