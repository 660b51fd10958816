#pragma once

#include <string>

#include "solvers/scene.hpp"

namespace sphbench {

inline Solid solid_box(const std::string& name, const Box& box) {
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

}  // namespace sphbench
