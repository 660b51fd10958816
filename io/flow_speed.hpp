#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>

#include "solvers/shapes.hpp"

namespace sphbench {

/// An upper estimate of the speed with which a solid starts, or that its script gives it.
inline double top_speed_of(const Solid& solid) {
  if (!solid.moves()) return 0;
  const Box box = bounds_of(solid.triangles);
  const auto at_rim = [&](const Vec3d& pivot, const Vec3d& spin) {
    double fastest = 0;
    for (const Triangle& triangle : solid.triangles) {
      for (const Vec3d& corner : triangle)
        fastest = std::max(fastest, length(cross(spin, corner - pivot)));
    }
    return fastest;
  };
  if (solid.free)
    return length(solid.free->velocity) + at_rim(box.centre(), solid.free->angular_velocity);
  const Motion& motion = *solid.motion;
  double along_path = 0;
  Motion::Waypoint last{0, {}};
  for (const Motion::Waypoint& next : motion.path) {
    along_path = std::max(along_path, length(next.offset - last.offset) / (next.time - last.time));
    last = next;
  }
  const Vec3d pivot = motion.pivot.value_or(box.centre());
  return length(motion.velocity) + along_path + at_rim(pivot, motion.angular_velocity) +
         2 * std::numbers::pi / motion.period *
             (length(motion.stroke) + at_rim(pivot, motion.swing));
}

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
    // A load drives its block as gravity would, along the tank or the block itself.
    const double reach = length(scene.tank ? scene.tank->size() : d * block.count.as<double>());
    launch = std::max(launch, std::sqrt(2 * length(block.filling.load.acceleration) * reach));
  }
  for (const ParticleSet& set : scene.particle_sets) {
    for (std::size_t i = 0; i < set.position.size(); ++i)
      include(set.position[i].y, set.velocity[i]);
  }
  for (const Emitter& emitter : scene.emitters)
    include(emitter.centre.y, emitter.speed * emitter.direction);
  for (const Solid& solid : scene.solids) {
    for (const auto& [a, b, c] : solid.triangles) bottom = std::min({bottom, a.y, b.y, c.y});
    launch = std::max(launch, top_speed_of(solid));
  }
  return std::max(std::sqrt(launch * launch + 2 * length(scene.gravity) * (top - bottom)), d);
}

}  // namespace sphbench
