#include "solvers/setup/hydrostatic_start.hpp"

#include <algorithm>

#include "solvers/setup/body_force.hpp"

namespace sphbench {

void start_hydrostatic(const Scene& scene, InitialState& state) {
  const Vec3d g = conservative_gravity(scene);
  double top = HUGE_VAL;
  for (std::size_t i = 0; i < state.position.size(); ++i)
    top = std::min(top, dot(g, state.position[i]) - length(g) * scene.conventions.spacing / 2);
  for (std::size_t i = 0; i < state.position.size(); ++i)
    state.pressure.push_back(scene.conventions.rest_density * (dot(g, state.position[i]) - top));
}

}  // namespace sphbench
