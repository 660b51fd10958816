#include "solvers/geometry/shapes.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace sphbench {
namespace {

// A chord then lies within 0.5% of the radius from its arc.
constexpr int sides = 32;

}  // namespace

Box bounds_of(const std::vector<Triangle>& triangles) {
  if (triangles.empty()) return {};
  Box box{triangles[0][0], triangles[0][0]};
  for (const Triangle& triangle : triangles) {
    for (const Vec3d& corner : triangle) box.include(corner);
  }
  return box;
}

Solid solid_box(const std::string& name, const Box& box) {
  Solid solid{name, {}};
  for (int axis = 0; axis < 3; ++axis) {
    for (const double level : {box.low[axis], box.high[axis]}) {
      const auto corner = [&](const Vec3d& u, const Vec3d& v) {
        Vec3d x = u;
        x[axis] = level;
        x[(axis + 2) % 3] = v[(axis + 2) % 3];
        return x;
      };
      const auto& [low, high] = box;
      solid.triangles.push_back({corner(low, low), corner(high, low), corner(high, high)});
      solid.triangles.push_back({corner(low, low), corner(high, high), corner(low, high)});
    }
  }
  return solid;
}

Solid solid_of_revolution(const std::string& name, const Vec3d& origin, const Vec3d& axis,
                          const std::vector<ProfilePoint>& profile) {
  const Vec3d u = any_normal_to(axis);
  const Vec3d w = cross(axis, u);
  const auto point = [&](const ProfilePoint& p, int side) {
    // Half a side's turn keeps the corners off the plane that 2D scenes cut.
    const double angle = 2 * std::numbers::pi * (side % sides + 0.5) / sides;
    return origin + p.along * axis + p.radius * (std::cos(angle) * u + std::sin(angle) * w);
  };
  Solid solid{name, {}};
  for (std::size_t k = 0; k + 1 < profile.size(); ++k) {
    const ProfilePoint& a = profile[k];
    const ProfilePoint& b = profile[k + 1];
    for (int side = 0; side < sides; ++side) {
      if (a.radius > 0)
        solid.triangles.push_back({point(a, side), point(a, side + 1), point(b, side)});
      if (b.radius > 0)
        solid.triangles.push_back({point(b, side), point(a, side + 1), point(b, side + 1)});
    }
  }
  return solid;
}

Solid solid_sphere(const std::string& name, const Vec3d& centre, double radius) {
  std::vector<ProfilePoint> profile{{-radius, 0}};
  for (int ring = 1; 2 * ring < sides; ++ring) {
    const double angle = 2 * std::numbers::pi * ring / sides;
    profile.push_back({-radius * std::cos(angle), radius * std::sin(angle)});
  }
  profile.push_back({radius, 0});
  return solid_of_revolution(name, centre, {0, 1, 0}, profile);
}

Solid solid_cylinder(const std::string& name, const Vec3d& from, const Vec3d& to, double radius) {
  const double height = length(to - from);
  return solid_of_revolution(name, from, (to - from) / height,
                             {{0, 0}, {0, radius}, {height, radius}, {height, 0}});
}

std::vector<Vec3d> layer_of(const Emitter& emitter, double spacing) {
  const auto from_middle = [](std::size_t k, std::size_t count) {
    return static_cast<double>(k) - static_cast<double>(count - 1) / 2;
  };
  std::vector<Vec3d> sites;
  for (std::size_t row = 0; row < emitter.rows; ++row) {
    for (std::size_t column = 0; column < emitter.columns; ++column) {
      const double up = from_middle(row, emitter.rows);
      const double side = from_middle(column, emitter.columns);
      if (emitter.round_radius > 0 && std::hypot(up, side) > emitter.round_radius + 1e-9) continue;
      sites.push_back(emitter.centre +
                      spacing * (up * emitter.up + side * cross(emitter.direction, emitter.up)));
    }
  }
  return sites;
}

Vec3d any_normal_to(const Vec3d& unit) {
  const Vec3d normal = cross(unit, std::abs(unit.z) < 0.9 ? Vec3d{0, 0, 1} : Vec3d{1, 0, 0});
  return normal / length(normal);
}

}  // namespace sphbench
