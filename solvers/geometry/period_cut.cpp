#include "solvers/geometry/period_cut.hpp"

#include <algorithm>

#include "solvers/geometry/shapes.hpp"

namespace sphbench {
namespace {

// In spacings. Mesh files round their corners, and no particle could tell.
constexpr double end_slack = 0.01;

/// So that no face crosses the plane. Each piece keeps its face's winding.
std::vector<Triangle> split_at(const std::vector<Triangle>& triangles, int axis, double level) {
  std::vector<Triangle> pieces;
  for (const Triangle& t : triangles) {
    std::array<std::vector<Vec3d>, 2> sides;
    for (std::size_t k = 0; k < 3; ++k) {
      const Vec3d& a = t[k];
      const Vec3d& b = t[(k + 1) % 3];
      if (a[axis] <= level) sides[0].push_back(a);
      if (a[axis] >= level) sides[1].push_back(a);
      if ((a[axis] - level) * (b[axis] - level) >= 0) continue;
      Vec3d crossing = a + ((level - a[axis]) / (b[axis] - a[axis])) * (b - a);
      crossing[axis] = level;
      for (std::vector<Vec3d>& polygon : sides) polygon.push_back(crossing);
    }
    // A face in the plane is on both sides.
    if (sides[0] == sides[1]) sides[1].clear();
    for (const std::vector<Vec3d>& polygon : sides) {
      for (std::size_t k = 2; k < polygon.size(); ++k)
        pieces.push_back({polygon[0], polygon[k - 1], polygon[k]});
    }
  }
  return pieces;
}

}  // namespace

PeriodCut::PeriodCut(const std::vector<Triangle>& triangles, const Period& period, double spacing)
    : slack_(end_slack * spacing) {
  const Box box = bounds_of(triangles);
  middle_ = box.centre();
  for (int axis = 0; axis < 3; ++axis) {
    const double low = period.low[axis];
    const double size = period.length[axis];
    if (!period.wraps(axis) || box.size()[axis] < size - slack_) continue;
    const bool covers_box = box.low[axis] <= low + slack_ && box.high[axis] >= low + size - slack_;
    window_.length[axis] = size;
    window_.low[axis] = covers_box ? low : middle_[axis] - size / 2;
    middle_[axis] = window_.low[axis] + size / 2;
  }
}

double PeriodCut::coordinate_of_end(int axis, int end) const {
  return window_.low[axis] + (end > 0 ? window_.length[axis] : 0);
}

int PeriodCut::end_at(const Vec3d& x, int axis) const {
  if (!window_.wraps(axis)) return 0;
  if (x[axis] <= coordinate_of_end(axis, -1) + slack_) return -1;
  return x[axis] >= coordinate_of_end(axis, 1) - slack_ ? 1 : 0;
}

Vec3d PeriodCut::off_the_ends(Vec3d x) const {
  for (int axis = 0; axis < 3; ++axis) {
    if (!window_.wraps(axis)) continue;
    x[axis] = std::max(x[axis], coordinate_of_end(axis, -1) + 2 * slack_);
    x[axis] = std::min(x[axis], coordinate_of_end(axis, 1) - 2 * slack_);
  }
  return x;
}

// Each face that reaches past an end, and is not wholly there, has an edge along the axis.
bool PeriodCut::is_prism(const std::vector<Triangle>& triangles, int axis) const {
  const auto is_along = [&](const Vec3d& edge) {
    return std::hypot(edge[(axis + 1) % 3], edge[(axis + 2) % 3]) < slack_;
  };
  return std::all_of(triangles.begin(), triangles.end(), [&](const Triangle& t) {
    const int end = end_at(t[0], axis);
    return (end_at(t[1], axis) == end && end_at(t[2], axis) == end) || is_along(t[1] - t[0]) ||
           is_along(t[2] - t[1]) || is_along(t[0] - t[2]);
  });
}

std::vector<Triangle> PeriodCut::flattened(std::vector<Triangle> triangles) const {
  for (int axis = 0; axis < 3; ++axis) {
    if (!window_.wraps(axis)) continue;
    // Shortening a prism keeps its rectangles whole, and so their samples in even rows.
    if (!is_prism(triangles, axis)) {
      for (const int end : {-1, 1})
        triangles = split_at(triangles, axis, coordinate_of_end(axis, end));
    }
    for (Triangle& triangle : triangles) {
      for (Vec3d& x : triangle) {
        if (const int end = end_at(x, axis); end != 0) x[axis] = coordinate_of_end(axis, end);
      }
    }
  }
  return triangles;
}

int PeriodCut::end_holding(const Triangle& t) const {
  for (int axis = 0; axis < 3; ++axis) {
    const int end = end_at(t[0], axis);
    if (end != 0 && end_at(t[1], axis) == end && end_at(t[2], axis) == end) return axis;
  }
  return -1;
}

}  // namespace sphbench
