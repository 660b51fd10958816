#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "kernels/base/tally.hpp"

namespace sphbench {

/// Adds doubles without rounding, so the result depends neither on their order nor on who adds
/// which. It is one fixed-point number as wide as the range of a double (Kulisch's accumulator).
class ExactSum {
 public:
  /// Each term may add 2^32 to a digit, which has 63 bits.
  static constexpr double most_terms = 2e9;

  void add(double term);
  void merge(const ExactSum& other);
  /// Within a unit in the last place. Not finite if a term was not.
  double value() const;

 private:
  static constexpr std::size_t digit_count = 68;

  /// In base 2^32, from the least subnormal up. Carries wait until value().
  std::array<std::int64_t, digit_count> digits_{};
  double not_finite_ = 0;
};

/// Tallies merged in a way that their order cannot show.
struct ExactTally {
  ExactSum sum;
  double max = 0;

  void merge(const Tally& part) {
    if (part.sum != 0) sum.add(part.sum);
    max = part.max > max ? part.max : max;
  }
  void merge(const ExactTally& other) {
    sum.merge(other.sum);
    max = other.max > max ? other.max : max;
  }
  Tally rounded() const { return {sum.value(), max}; }
};

}  // namespace sphbench
