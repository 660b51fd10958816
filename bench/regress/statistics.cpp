#include "bench/regress/statistics.hpp"

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <numeric>

namespace sphbench {
namespace {

// Each look is a chance to be wrong, and gets an equal share of the risk. With a quarter more
// rounds each time, these reach 700 rounds.
constexpr std::size_t max_looks = 20;
constexpr double look_growth = 1.25;
// The least of which a trimmed mean sheds an outlier.
constexpr std::size_t rounds_for_suspicion = 5;

double mean_of(std::vector<double>::const_iterator begin, std::vector<double>::const_iterator end) {
  return std::accumulate(begin, end, 0.0) / static_cast<double>(end - begin);
}

}  // namespace

Interval Estimate::interval(double alpha) const {
  if (!(degrees_of_freedom >= 1) || !std::isfinite(error)) return {mean};
  const boost::math::students_t student(degrees_of_freedom);
  const double half_width = error * quantile(complement(student, alpha / 2));
  return {mean, mean - half_width, mean + half_width};
}

double median(std::vector<double> values) {
  if (values.empty()) return NAN;
  std::sort(values.begin(), values.end());
  return (values[values.size() / 2] + values[(values.size() - 1) / 2]) / 2;
}

Estimate trimmed_mean(std::vector<double> values) {
  if (values.size() < 2) return {median(std::move(values))};
  std::sort(values.begin(), values.end());
  const auto cut = static_cast<std::ptrdiff_t>(values.size() / 5);
  const auto first = values.begin() + cut;
  const auto end = values.end() - cut;
  std::fill(values.begin(), first, *first);
  std::fill(end, values.end(), *(end - 1));
  const double centre = mean_of(values.begin(), values.end());
  double squares = 0;
  for (const double value : values) squares += (value - centre) * (value - centre);
  const auto kept = static_cast<double>(end - first);
  return {mean_of(first, end), std::sqrt(squares / (kept * (kept - 1))), kept - 1};
}

Estimate difference(const Estimate& a, const Estimate& b) {
  const double least_freedom = std::min(a.degrees_of_freedom, b.degrees_of_freedom);
  if (least_freedom < 1) return {b.mean - a.mean};
  const double error = std::hypot(a.error, b.error);
  if (error == 0) return {b.mean - a.mean, 0, least_freedom};
  return {b.mean - a.mean, error,
          std::max(least_freedom, 1 / (std::pow(a.error / error, 4) / a.degrees_of_freedom +
                                       std::pow(b.error / error, 4) / b.degrees_of_freedom))};
}

Outcome classify(const Interval& change, double threshold) {
  const double limit = std::log1p(threshold);
  if (change.estimate > limit) return change.low > limit / 2 ? Outcome::slower : Outcome::undecided;
  if (change.estimate < -limit) {
    return change.high < -limit / 2 ? Outcome::faster : Outcome::undecided;
  }
  return std::max(change.high, -change.low) < 1.5 * limit ? Outcome::unchanged : Outcome::undecided;
}

SequentialTest::SequentialTest(double threshold, std::size_t benchmarks)
    : threshold_(threshold),
      alpha_((1 - regression_confidence) / static_cast<double>(benchmarks * max_looks)) {}

void SequentialTest::add(double change, double control) {
  changes_.push_back(change);
  controls_.push_back(control);
  if (decided() || changes_.size() < next_look_ || looks_ + 1 >= max_looks) return;
  next_look_ = static_cast<std::size_t>(look_growth * static_cast<double>(next_look_));
  look();
}

void SequentialTest::finish() {
  if (!decided()) look();
}

bool SequentialTest::is_suspect() const {
  if (decided() || changes_.size() < rounds_for_suspicion) return false;
  const Estimate change = trimmed_mean(changes_);
  return change.mean > std::log1p(threshold_) * 2 / 3 && change.mean > change.error;
}

void SequentialTest::look() {
  ++looks_;
  change_ = trimmed_mean(changes_).interval(alpha_);
  control_ = trimmed_mean(controls_).interval(alpha_);
  outcome_ = classify(change_, threshold_);
  // A change counts only if it is twice what the baseline shows against itself, and no verdict
  // counts where the baseline surely differs from itself.
  const Outcome of_control = classify(control_, threshold_);
  const bool is_change = outcome_ == Outcome::slower || outcome_ == Outcome::faster;
  if (is_change ? 2 * std::abs(control_.estimate) > std::abs(change_.estimate)
                : of_control == Outcome::slower || of_control == Outcome::faster) {
    outcome_ = Outcome::undecided;
  }
}

void SequentialTest::report(TimeVerdict& verdict) const {
  verdict.outcome = outcome_;
  verdict.ratio = std::exp(change_.estimate);
  verdict.low = std::exp(change_.low);
  verdict.high = std::exp(change_.high);
  verdict.control = std::exp(control_.estimate);
  verdict.samples = changes_.size();
}

}  // namespace sphbench
