#pragma once

#include <cmath>
#include <cstdint>
#include <unordered_map>

#include "kernels/base/vec3.hpp"

namespace sphbench {

/// A growing set of points that can tell whether one lies within a fixed distance. For set-up only.
class PointGrid {
 public:
  explicit PointGrid(double distance) : distance_(distance) {}

  void insert(const Vec3d& x) { points_.emplace(key(x), x); }

  bool has_point_near(const Vec3d& x) const {
    // Cells are twice the distance wide, so the corners of the query's box reach them all.
    for (int corner = 0; corner < 8; ++corner) {
      const Vec3d side{(corner & 1) - 0.5, (corner >> 1 & 1) - 0.5, (corner >> 2) - 0.5};
      const auto [first, last] = points_.equal_range(key(x + 2 * distance_ * side));
      for (auto point = first; point != last; ++point) {
        if (length(point->second - x) < distance_) return true;
      }
    }
    return false;
  }

 private:
  // Distant cells may share a key, which costs only a distance test.
  std::uint64_t key(const Vec3d& x) const {
    std::uint64_t key = 0;
    for (int axis = 0; axis < 3; ++axis) {
      key = key * 2097169 +
            static_cast<std::uint64_t>(std::llrint(std::floor(x[axis] / (2 * distance_))));
    }
    return key;
  }

  double distance_;
  std::unordered_multimap<std::uint64_t, Vec3d> points_;
};

}  // namespace sphbench
