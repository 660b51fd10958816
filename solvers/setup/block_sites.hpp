#pragma once

// The lattice sites of a fluid block.

#include <algorithm>
#include <cmath>

#include "solvers/geometry/mesh_shape.hpp"
#include "solvers/setup/scene.hpp"

namespace sphbench {

/// In spacings, between particles of different blocks or files.
inline constexpr double least_gap = 0.75;

inline Vec3d lattice_point(const FluidBlock& block, Vec3<std::size_t> node, double spacing) {
  return block.first + spacing * node.as<double>();
}

inline Vec3d reciprocal(const Vec3d& v) {
  return {1 / v.x, 1 / v.y, 1 / v.z};
}

inline Box bounds(const FluidBlock& block, double spacing, double margin) {
  const Vec3d pad{margin, margin, margin};
  return {block.first - pad,
          block.first + spacing * (block.count.as<double>() - Vec3d{1, 1, 1}) + pad};
}

inline bool is_in_ellipsoid(const Box& box, const Vec3d& x) {
  return length(each_times(x - box.centre(), 2.0 * reciprocal(box.size()))) <= 1;
}

/// Whether some of a block's sites would wrap onto others.
inline bool overlaps_itself(const FluidBlock& block, double spacing, const Period& period,
                            int axis) {
  return period.wraps(axis) &&
         bounds(block, spacing, 0).size()[axis] > period.length[axis] - least_gap * spacing;
}

/// As much of a plain block as fits in one period, from the box's low side if it lies there.
inline FluidBlock within_one_period(FluidBlock block, double spacing, const Period& period) {
  for (int axis = 0; axis < 3 && !block.round && block.outline.empty(); ++axis) {
    if (!overlaps_itself(block, spacing, period, axis)) continue;
    const auto sites = static_cast<double>(block.count[axis]);
    const double kept = std::min(std::floor(period.length[axis] / spacing - least_gap) + 1, sites);
    const double before_box = std::ceil((period.low[axis] - block.first[axis]) / spacing);
    block.first[axis] += spacing * std::clamp(before_box, 0.0, sites - kept);
    block.count[axis] = static_cast<std::size_t>(kept);
  }
  return block;
}

/// Calls visit(position) for each of a block's sites, with x changing fastest.
template <class Visit>
void for_each_site(const FluidBlock& block, double spacing, const Visit& visit) {
  if (block.particles() == 0) return;
  const Box cells = bounds(block, spacing, spacing / 2);
  const Interior outline(block.outline);
  for (std::size_t k = 0; k < block.count.z; ++k) {
    for (std::size_t j = 0; j < block.count.y; ++j) {
      for (std::size_t i = 0; i < block.count.x; ++i) {
        const Vec3d x = lattice_point(block, {i, j, k}, spacing);
        if (!block.outline.empty() && !outline.contains(x - block.first)) continue;
        if (!block.round || is_in_ellipsoid(cells, x)) visit(x);
      }
    }
  }
}

}  // namespace sphbench
