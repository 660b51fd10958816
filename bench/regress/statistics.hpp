#pragma once

// Everything here works on logarithms of ratios, so that twice as slow mirrors twice as fast.

#include <cmath>
#include <cstddef>
#include <vector>

#include "io/results/regression_record.hpp"

namespace sphbench {

/// That all intervals of one comparison hold together, over every look at the data.
inline constexpr double regression_confidence = 0.99;

struct Interval {
  double estimate = NAN, low = -HUGE_VAL, high = HUGE_VAL;
};

/// A mean with its standard error.
struct Estimate {
  double mean = NAN, error = INFINITY, degrees_of_freedom = 0;

  /// Student's interval, which misses the truth with probability `alpha`.
  Interval interval(double alpha) const;
};

double median(std::vector<double> values);

/// The mean without the highest and the lowest fifth, with Tukey and McLaughlin's error. Outliers,
/// and pairs that straddle a change of the machine's speed, then cost little.
Estimate trimmed_mean(std::vector<double> values);

/// b - a for independent estimates, with Welch's degrees of freedom.
Estimate difference(const Estimate& a, const Estimate& b);

/// `slower` needs an estimate past the threshold and an interval past half of it; `unchanged` an
/// estimate within the threshold and an interval within 1.5 times it. The two overlap, so that
/// sampling ends even for a change of just the threshold.
Outcome classify(const Interval& change, double threshold);

/// One benchmark's rounds, judged as they come.
class SequentialTest {
 public:
  /// Fewer rounds leave too few degrees of freedom to be worth a look.
  static constexpr std::size_t first_look = 10;

  SequentialTest(double threshold, std::size_t benchmarks);

  /// One round's logarithms: the candidate against the baseline's two processes, and the second
  /// of those against the first.
  void add(double change, double control);
  /// Takes a last look when time has run out.
  void finish();

  bool decided() const { return outcome_ != Outcome::undecided; }
  /// The rounds so far lean to a slowdown, though they cannot prove one yet.
  bool is_suspect() const;
  /// Fills in the outcome, the ratios and the samples.
  void report(TimeVerdict& verdict) const;

 private:
  void look();

  double threshold_, alpha_;
  std::vector<double> changes_, controls_;
  std::size_t next_look_ = first_look, looks_ = 0;
  Interval change_, control_;
  Outcome outcome_ = Outcome::undecided;
};

}  // namespace sphbench
