#pragma once

#include <numeric>

#include "kernels/scalar/smoothing.hpp"
#include "solvers/geometry/mesh_shape.hpp"
#include "solvers/options/preset.hpp"
#include "tests/support/scenes.hpp"

namespace sphbench::test {

/// As tank_scene(), under the accurate preset.
inline Scene thick_scene(Vec3<std::size_t> water, Vec3d tank) {
  Scene scene = tank_scene(water, tank);
  apply_preset(Preset::accurate, scene);
  return scene;
}

/// In spacings. It reaches through a 2D scene if it has no depth.
inline Solid box_in_cells(Vec3d low, Vec3d high) {
  if (low.z == high.z) high.z = -(low.z = -20);
  return box_solid(spacing * low, spacing * high);
}

inline Solid turned_about(Solid solid, const Vec3d& centre, const Vec3d& turn) {
  for (Triangle& triangle : solid.triangles) {
    for (Vec3d& x : triangle) x = centre + rotation_by(turn) * (x - centre);
  }
  return solid;
}

inline double sum_of(const Field<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

/// The sum of V W over the fixed walls.
inline double wall_fill(const Scene& scene, const InitialState& state, const Vec3d& x) {
  double sum = 0;
  for (std::size_t b = 0; b < state.boundary.size(); ++b) {
    const double r = length(scene.period().shortest(state.boundary[b] + state.origin - x));
    if (r < scene.conventions.support)
      sum += state.boundary_volume[b] * scalar::kernel_value(scene.conventions, r);
  }
  return sum;
}

}  // namespace sphbench::test
