#pragma once

// Compares a slope that was recovered with the slope that belongs to the kernel.

#include <optional>

#include "verification/dumps/formula.hpp"

namespace sphbench {

/// The derivative of a density's kernel, or its published partner: spiky for poly6.
Radial slope_for(const Radial& kernel, int dim);

struct SlopeComparison {
  /// The recovered slope over the right one, where the two agree; 0 if they agree nowhere.
  double factor = 0;
  /// Where they differ, in supports. Empty if nowhere.
  std::optional<std::pair<double, double>> mismatch{};
};

/// From `closest_pair` to 1. They agree where they differ by under `precision` of the largest
/// value.
SlopeComparison compare_slopes(const std::function<double(double)>& recovered, const Radial& right,
                               double closest_pair, double precision);

/// 1 for the slope of a kernel that integrates to 1, by parts.
double integral_by_slope(const Radial& slope, int dim);

/// Divides a recovered function by `factor` and multiplies the scale, so that no value changes.
void move_into_scale(Formula& formula, double factor);

}  // namespace sphbench
