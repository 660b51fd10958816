#pragma once

namespace sphbench {

/// The sum and the largest of one non-negative number for each particle.
struct Tally {
  double sum = 0;
  double max = 0;

  void add(double value) { merge({value, value}); }
  void merge(const Tally& other) {
    sum += other.sum;
    max = other.max > max ? other.max : max;
  }
};

}  // namespace sphbench
