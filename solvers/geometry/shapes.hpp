#pragma once

#include <string>

#include "solvers/setup/scene.hpp"

namespace sphbench {

Box bounds_of(const std::vector<Triangle>& triangles);

Solid solid_box(const std::string& name, const Box& box);
Solid solid_sphere(const std::string& name, const Vec3d& centre, double radius);
Solid solid_cylinder(const std::string& name, const Vec3d& from, const Vec3d& to, double radius);

struct ProfilePoint {
  double along, radius;
};

/// The surface that a profile sweeps about a unit axis.
Solid solid_of_revolution(const std::string& name, const Vec3d& origin, const Vec3d& axis,
                          const std::vector<ProfilePoint>& profile);

/// The particles that an emitter adds at a time.
std::vector<Vec3d> layer_of(const Emitter& emitter, double spacing);

/// A unit vector at right angles to `unit`, in the xy plane if that is.
Vec3d any_normal_to(const Vec3d& unit);

}  // namespace sphbench
