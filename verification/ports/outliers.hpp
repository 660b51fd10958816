#pragma once

#include "verification/ports/fit.hpp"

namespace sphbench {

/// What a hypothesis leaves unexplained, and whether that has the marks of a known cause.
struct Outliers {
  std::size_t count = 0;
  /// Those with the mark of a wall that we were not given, or of a search that lost pairs. Both are
  /// zero unless together they account for the outliers.
  std::size_t at_walls = 0, short_of_neighbours = 0;
  /// Of the latter: how many lack exactly one or two identifiable neighbours.
  std::size_t identified = 0;
  /// The largest relative error among the particles that fit, and the median among all.
  double remaining_error = 0, median_error = 0;

  bool explained() const { return count == 0 || at_walls + short_of_neighbours > 0; }
};

Outliers find_outliers(const Evidence& evidence, const Hypothesis& hypothesis);

}  // namespace sphbench
