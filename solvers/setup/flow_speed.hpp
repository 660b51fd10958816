#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>

#include "solvers/geometry/shapes.hpp"
#include "solvers/setup/body_force.hpp"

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

/// Of its first velocity, at its corners.
inline double top_speed_of(const FluidBlock& block, double spacing) {
  const Vec3d half = spacing / 2 * (block.count.as<double>() - Vec3d{1, 1, 1});
  return length(block.velocity) + length(block.angular_velocity) * length(half) +
         length(each_times(block.strain_rate, half));
}

/// The jet's speed, and that of the nozzle.
inline double top_speed_of(const Emitter& emitter) {
  Solid nozzle{"", {{emitter.centre, emitter.centre, emitter.centre}}};
  nozzle.motion = emitter.motion;
  return emitter.speed + top_speed_of(nozzle);
}

/// What surface tension could give a particle, if each were a drop of its own and all of that
/// surface vanished.
inline double capillary_speed(const Scene& scene) {
  const Conventions& c = scene.conventions;
  const double tension = scene.colour_tension + scene.interface_tension;
  // Sigma acts over a support, and so gives less.
  return std::sqrt(2 * scene.sigma / (c.rest_density * c.spacing) +
                   4 * c.dim * tension / (scene.least_mass_ratio() * c.rest_density * c.spacing) +
                   scene.cohesion * c.spacing * c.spacing / c.cell_volume());
}

/// The top speed of the steady flow that an acceleration of 1 m/s^2 drives between a tank's walls,
/// in seconds. Infinite where they may not brake it.
inline double braking_time(const Scene& scene) {
  // An artificial viscosity itself follows from the flow speed.
  if (!scene.tank || !scene.has_friction() || scene.is_mixture() ||
      scene.viscosity.model == ViscosityModel::artificial || scene.viscosity.coefficient == 0)
    return HUGE_VAL;
  const Conventions& c = scene.conventions;
  const Vec3d size = scene.tank->size();
  double particles = 0;
  for (const FluidBlock& block : scene.blocks)
    particles += block.round ? 0 : block.particles() * block.filled_share;
  for (const ParticleSet& set : scene.particle_sets)
    particles += static_cast<double>(set.position.size());
  double cells = 1;
  for (int axis = 0; axis < c.dim; ++axis) cells *= std::floor(size[axis] / c.spacing + 0.01);
  const bool is_full = particles >= cells;
  double time = HUGE_VAL;
  for (int axis = 0; axis < c.dim; ++axis) {
    // Short of a full tank, only a floor is sure to be wet.
    if (scene.period().wraps(axis) || (!is_full && scene.gravity[axis] == 0)) continue;
    time =
        std::min(time, size[axis] * size[axis] / ((is_full ? 8 : 2) * scene.viscosity.coefficient));
  }
  return time;
}

/// What gravity and loads add along the periodic axes by the scene's end, if nothing but the tank's
/// walls brakes them.
inline double driven_speed(const Scene& scene) {
  const auto along_period = [&](const Vec3d& a) { return length(a - scene.period().across(a)); };
  const double braked = braking_time(scene);
  double loaded = 0;
  const auto include = [&](const Load& load) {
    const double seconds = std::min(load.stop + load.ramp, scene.duration) - load.start;
    loaded = std::max(loaded, along_period(load.acceleration) * std::min(seconds, braked));
  };
  for (const FluidBlock& block : scene.blocks) include(block.filling.load);
  for (const ParticleSet& set : scene.particle_sets) include(set.filling.load);
  return along_period(scene.gravity) * std::min(scene.duration, braked) + loaded;
}

/// For a file that states none: the speed after falling from the top of the fluid to the bottom of
/// the scene. Free bodies fall too if `with_bodies`, or if there is no fluid.
inline double estimate_flow_speed(const Scene& scene, bool with_bodies = false) {
  const double d = scene.conventions.spacing;
  const Vec3d up = up_in(scene);
  double top = -HUGE_VAL;
  double bottom = HUGE_VAL;
  double launch = 0;
  const auto include = [&](const Vec3d& x, double speed) {
    top = std::max(top, dot(up, x));
    bottom = std::min(bottom, dot(up, x));
    launch = std::max(launch, speed);
  };
  const auto corner = [&](const Box& box, double side) {
    Vec3d x;
    for (int axis = 0; axis < 3; ++axis) x[axis] = (side * up[axis] > 0 ? box.high : box.low)[axis];
    return x;
  };
  if (scene.tank) bottom = dot(up, corner(*scene.tank, -1));
  for (const FluidBlock& block : scene.blocks) {
    const Box box{block.first, block.first + d * block.count.as<double>()};
    for (const double side : {-1, 1}) include(corner(box, side), top_speed_of(block, d));
    // A load drives its block as gravity would, along the tank or the block itself.
    const double reach = length(scene.tank ? scene.tank->size() : d * block.count.as<double>());
    launch = std::max(launch, std::sqrt(2 * length(block.filling.load.acceleration) * reach));
  }
  for (const ParticleSet& set : scene.particle_sets) {
    for (std::size_t i = 0; i < set.position.size(); ++i)
      include(set.position[i], length(set.velocity[i]));
  }
  for (const Emitter& emitter : scene.emitters) {
    include(emitter.centre,
            emitter.motion ? top_speed_of(emitter) : length(emitter.speed * emitter.direction));
  }
  for (const Solid& solid : scene.solids) {
    const bool falls = solid.free && (with_bodies || !scene.has_fluid());
    for (const Triangle& triangle : solid.triangles) {
      for (const Vec3d& x : triangle) {
        bottom = std::min(bottom, dot(up, x));
        if (falls) include(x, 0);
      }
    }
    launch = std::max(launch, top_speed_of(solid));
  }
  for (const Vec3d& wall : scene.sliding_walls) launch = std::max(launch, length(wall));
  const double fall = std::max(top - bottom, 0.0);
  launch += driven_speed(scene);
  return std::max(std::sqrt(launch * launch + 2 * length(conservative_gravity(scene)) * fall), d);
}

}  // namespace sphbench
