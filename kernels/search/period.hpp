#pragma once

#include <cmath>

#include "kernels/base/vec3.hpp"

namespace sphbench {

/// The axes along which space repeats, and the one box of it that holds the particles.
struct Period {
  /// In a narrower box a particle could meet two images of one neighbour.
  static constexpr double least_supports = 2;

  Vec3d low{};
  /// 0 along an axis that does not repeat.
  Vec3d length{};

  bool wraps(int axis) const { return length[axis] > 0; }
  bool any() const { return length != Vec3d{}; }

  /// The image of `x` that lies in the box.
  Vec3d wrapped(Vec3d x) const {
    for (int axis = 0; axis < 3; ++axis) {
      if (wraps(axis)) x[axis] -= length[axis] * std::floor((x[axis] - low[axis]) / length[axis]);
    }
    return x;
  }

  /// `v` without its parts along the periodic axes. Only this much of gravity has a potential.
  Vec3d across(Vec3d v) const {
    for (int axis = 0; axis < 3; ++axis) v[axis] = wraps(axis) ? 0 : v[axis];
    return v;
  }

  /// The image of `x` that is nearest to `target`. A coordinate that needs no shift keeps its bits.
  Vec3d image_near(const Vec3d& target, Vec3d x) const {
    for (int axis = 0; axis < 3; ++axis) {
      if (wraps(axis))
        x[axis] -= length[axis] * std::round((x[axis] - target[axis]) / length[axis]);
    }
    return x;
  }

  /// The shortest of the vectors that join the same two points.
  Vec3d shortest(const Vec3d& apart) const { return image_near({}, apart); }
};

}  // namespace sphbench
