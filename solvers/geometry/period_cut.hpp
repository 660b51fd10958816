#pragma once

#include <vector>

#include "kernels/search/period.hpp"
#include "solvers/geometry/solid.hpp"

namespace sphbench {

/// The part of a solid that periodic space repeats. Along an axis whose period the solid spans,
/// that is one period of it: the box's if it covers the box, and else its middle. Along the others
/// it is whole.
class PeriodCut {
 public:
  PeriodCut() = default;
  PeriodCut(const std::vector<Triangle>& triangles, const Period& period, double spacing);

  /// Repeats only along the axes that the solid spans.
  const Period& window() const { return window_; }
  /// Of the part that is kept.
  const Vec3d& middle() const { return middle_; }

  /// -1 at or beyond the window's low end, 1 at or beyond its high end, and else 0.
  int end_at(const Vec3d& x, int axis) const;
  /// Moves a point off the ends, where inside and outside cannot be told.
  Vec3d off_the_ends(Vec3d x) const;

  /// The surface, with all that lies beyond an end pressed flat onto it. A closed one stays closed,
  /// and encloses the part that is kept.
  std::vector<Triangle> flattened(std::vector<Triangle> triangles) const;
  /// The axis across the end in which a flattened face lies, or -1.
  int end_holding(const Triangle& triangle) const;

 private:
  double coordinate_of_end(int axis, int end) const;
  bool is_prism(const std::vector<Triangle>& triangles, int axis) const;

  Period window_;
  Vec3d middle_;
  double slack_ = 0;
};

}  // namespace sphbench
