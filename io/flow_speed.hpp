#pragma once

#include <algorithm>
#include <cmath>

#include "solvers/scene.hpp"

namespace sphbench {

/// For a file that states none: the speed after falling from the top of the fluid to the bottom of
/// the scene.
inline double estimate_flow_speed(const Scene& scene) {
  const double d = scene.conventions.spacing;
  double top = -HUGE_VAL;
  double bottom = scene.tank ? scene.tank->low.y : HUGE_VAL;
  double launch = 0;
  const auto include = [&](double y, const Vec3d& velocity) {
    top = std::max(top, y);
    bottom = std::min(bottom, y);
    launch = std::max(launch, length(velocity));
  };
  for (const FluidBlock& block : scene.blocks) {
    include(block.first.y, block.velocity);
    include(block.first.y + d * static_cast<double>(block.count.y), block.velocity);
  }
  for (const ParticleSet& set : scene.particle_sets) {
    for (std::size_t i = 0; i < set.position.size(); ++i) include(set.position[i].y, set.velocity[i]);
  }
  for (const Emitter& emitter : scene.emitters) include(emitter.centre.y, emitter.speed * emitter.direction);
  for (const Solid& solid : scene.solids) {
    for (const auto& [a, b, c] : solid.triangles) bottom = std::min({bottom, a.y, b.y, c.y});
  }
  return std::max(std::sqrt(launch * launch + 2 * length(scene.gravity) * (top - bottom)), d);
}

}  // namespace sphbench
