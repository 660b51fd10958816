#include "verification/probes/over_ranks.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace sphbench {
namespace {

/// The values that are still in question.
struct Candidates {
  std::size_t count = 0;
  double low = HUGE_VAL, high = -HUGE_VAL;
};

Candidates candidates_in(std::span<const double> values, Communicator& ranks) {
  Candidates own{values.size()};
  for (const double value : values) {
    own.low = std::min(own.low, value);
    own.high = std::max(own.high, value);
  }
  return ranks.reduce(own, [](const Candidates& a, const Candidates& b) {
    return Candidates{a.count + b.count, std::min(a.low, b.low), std::max(a.high, b.high)};
  });
}

/// By halving the range of values until one is left.
double nth_lowest(std::span<double> values, std::size_t n, Communicator& ranks) {
  for (Candidates left = candidates_in(values, ranks);; left = candidates_in(values, ranks)) {
    if (!(left.low < left.high)) return left.low;
    double middle = std::midpoint(left.low, left.high);
    if (!(middle < left.high)) middle = left.low;
    const auto upper = std::partition(values.begin(), values.end(),
                                      [middle](double value) { return value <= middle; });
    const std::size_t lower = ranks.sum(static_cast<std::size_t>(upper - values.begin()));
    values = n < lower ? std::span(values.begin(), upper) : std::span(upper, values.end());
    if (n >= lower) n -= lower;
  }
}

}  // namespace

double mean(const std::vector<double>& values, Communicator& ranks) {
  const double sum = ranks.sum_of(values.size(), [&](std::size_t i) { return values[i]; });
  return sum / static_cast<double>(ranks.sum(values.size()));
}

double root_mean_square(const std::vector<double>& values, Communicator& ranks) {
  const double sum =
      ranks.sum_of(values.size(), [&](std::size_t i) { return values[i] * values[i]; });
  return std::sqrt(sum / static_cast<double>(ranks.sum(values.size())));
}

Vec3d mean_of(const VectorField<double>& field, Communicator& ranks) {
  const Vec3d sum = vector_sum_of(
      field.size(), [&](std::size_t i) { return field[i]; }, ranks);
  return sum / static_cast<double>(ranks.sum(field.size()));
}

double percentile(std::vector<double> values, double fraction, Communicator& ranks) {
  const std::size_t count = ranks.sum(values.size());
  if (count == 0) return NAN;
  const long n = std::lround(fraction * static_cast<double>(count - 1));
  if (!ranks.is_alone()) return nth_lowest(values, static_cast<std::size_t>(n), ranks);
  std::nth_element(values.begin(), values.begin() + n, values.end());
  return values[static_cast<std::size_t>(n)];
}

}  // namespace sphbench
