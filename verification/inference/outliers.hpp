#pragma once

// Why some particles differ from a sum that the others fit.

#include "verification/inference/evidence.hpp"

namespace sphbench {

/// Counts among the particles that were examined. All are 0 unless they account for nearly all.
struct Outliers {
  std::size_t examined = 0;
  std::size_t short_of_neighbours = 0, with_doubled_pairs = 0;
  /// Of those two kinds: the error equals the terms of one pair or two.
  std::size_t identified = 0;
  /// At the fluid's edge, and off in the way that a wall would make them.
  std::size_t at_walls = 0;
  /// Near a particle that was put back inside the box after it moved.
  std::size_t near_bounces = 0;

  /// The most that share one size, though their sums differ, and that size. It explains nothing.
  std::size_t repeats = 0;
  double repeated_value = 0;

  bool blames_pairs() const { return short_of_neighbours + with_doubled_pairs > 0; }
  bool is_explained() const { return blames_pairs() || at_walls + near_bounces > 0; }
};

/// `wrong` are the particles beyond tolerance. `known_at_walls` is empty, or marks those at which
/// another field showed a wall.
Outliers find_outliers(const Evidence& evidence, const Formula& formula,
                       std::span<const Index> wrong, const std::vector<bool>& known_at_walls);

}  // namespace sphbench
