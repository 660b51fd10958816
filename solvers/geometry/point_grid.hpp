#pragma once

#include <cmath>
#include <cstdint>
#include <unordered_map>

#include "solvers/geometry/images.hpp"

namespace sphbench {

/// A growing set of points that can tell whether one lies within a fixed distance. For set-up only.
class PointGrid {
 public:
  explicit PointGrid(double distance, const Period& period = {})
      : distance_(distance), cell_(2.001 * distance), period_(period) {}

  void insert(const Vec3d& x) {
    const Vec3d reach{distance_, distance_, distance_};
    images_.clear();
    add_images({period_.low - reach, period_.low + period_.length + reach}, period_, x, images_);
    for (const Vec3d& image : images_) points_.emplace(key(image), image);
  }

  bool has_point_near(const Vec3d& anywhere) const {
    const Vec3d x = period_.wrapped(anywhere);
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
      key = key * 2097169 + static_cast<std::uint64_t>(std::llrint(std::floor(x[axis] / cell_)));
    }
    return key;
  }

  double distance_;
  /// At exactly twice the distance, rounding can make a query skip its own cell.
  double cell_;
  Period period_;
  /// Of the point that is being inserted.
  std::vector<Vec3d> images_;
  std::unordered_multimap<std::uint64_t, Vec3d> points_;
};

}  // namespace sphbench
