#pragma once

// The part of the result record that `regress` fills.

#include <array>
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

#include "kernels/base/named.hpp"

namespace sphbench {

enum class Outcome { slower, undecided, faster, unchanged };

inline constexpr std::array<Named<Outcome>, 4> outcome_names{{{"slower", Outcome::slower},
                                                              {"undecided", Outcome::undecided},
                                                              {"faster", Outcome::faster},
                                                              {"unchanged", Outcome::unchanged}}};

struct TimeVerdict {
  std::string name;
  Outcome outcome = Outcome::undecided;
  /// Of one iteration.
  double baseline_seconds = NAN, candidate_seconds = NAN;
  /// Candidate over baseline, and its confidence interval.
  double ratio = NAN, low = NAN, high = NAN;
  /// A second process of the baseline over the first.
  double control = NAN;
  /// Rounds of launches, or the fewer repetitions of two files.
  std::size_t samples = 0;
};

/// A quantity that has no noise, such as a count of iterations.
struct CounterVerdict {
  std::string name, counter;
  double baseline = 0, candidate = 0;
  /// The rise that was allowed, as a fraction.
  double tolerance = 0;
  bool worse = false;
};

struct StepChange {
  /// The first entry at the new level.
  std::size_t entry = 0;
  double ratio = 1;
};

/// One benchmark through the entries of a history file.
struct Trend {
  std::string name;
  std::vector<std::string> labels{};
  std::vector<double> seconds{};
  std::vector<StepChange> steps{};
};

struct Regression {
  std::string baseline, candidate;
  /// How the times were taken, or why they were not judged.
  std::string method;
  double threshold = 0, confidence = 0;
  std::vector<TimeVerdict> times;
  std::vector<CounterVerdict> counters;
  std::vector<std::string> added, removed;
  /// Why the work could not be done; empty if it was.
  std::string failure;
  std::vector<Trend> trends;
};

}  // namespace sphbench
