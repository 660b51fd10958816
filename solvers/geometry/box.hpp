#pragma once

#include "kernels/base/vec3.hpp"

namespace sphbench {

struct Box {
  Vec3d low, high;

  Vec3d size() const { return high - low; }
  Vec3d centre() const { return 0.5 * (low + high); }
  bool contains(const Vec3d& x) const {
    return x.x >= low.x && x.x <= high.x && x.y >= low.y && x.y <= high.y && x.z >= low.z &&
           x.z <= high.z;
  }
  void include(const Vec3d& x) {
    for (int axis = 0; axis < 3; ++axis) {
      low[axis] = x[axis] < low[axis] ? x[axis] : low[axis];
      high[axis] = x[axis] > high[axis] ? x[axis] : high[axis];
    }
  }
};

}  // namespace sphbench
