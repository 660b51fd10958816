#pragma once

// The part of the result record that `regress` fills.

#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "kernels/base/named.hpp"

namespace sphbench {

enum class Outcome { slower, undecided, faster, unchanged };

inline constexpr std::array<Named<Outcome>, 4> outcome_names{{{"slower", Outcome::slower},
                                                              {"undecided", Outcome::undecided},
                                                              {"faster", Outcome::faster},
                                                              {"unchanged", Outcome::unchanged}}};

enum class Measure { time, instructions };

inline constexpr std::array<Named<Measure>, 2> measure_names{
    {{"time", Measure::time}, {"instructions", Measure::instructions}}};

/// A function's own instructions in one iteration of a benchmark.
struct FunctionCount {
  std::string name;
  double baseline = 0, candidate = 0;
};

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
  /// Of one iteration, where these were measured in place of seconds.
  double baseline_instructions = NAN, candidate_instructions = NAN;
  /// Those that grew most, for a benchmark that has more instructions.
  std::vector<FunctionCount> functions{};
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

enum class CulpritKind {
  /// It is slower than its parent.
  commit,
  /// The last is slower than the parent of the first, and those between could not be told apart.
  range,
  /// Many of them add a little each.
  spread,
  /// The search led here, but a fresh trial did not bear it out.
  unconfirmed
};

inline constexpr std::array<Named<CulpritKind>, 4> culprit_kind_names{
    {{"commit", CulpritKind::commit},
     {"range", CulpritKind::range},
     {"spread", CulpritKind::spread},
     {"unconfirmed", CulpritKind::unconfirmed}}};

/// The commits that brought a benchmark's slowdown, or a part of it.
struct Culprit {
  /// The counter is empty for the benchmark's time or instructions.
  std::string benchmark, counter;
  CulpritKind kind = CulpritKind::commit;
  std::string first, last;
  std::size_t commits = 0;
  double ratio = NAN, low = NAN, high = NAN;
  /// Of a single commit.
  std::string subject{};
};

struct BisectionStep {
  std::string baseline, candidate, outcome;
};

struct Bisection {
  std::size_t commits = 0;
  /// A benchmark's single commits come oldest first.
  std::vector<Culprit> culprits{};
  std::vector<BisectionStep> steps{};
};

inline std::string short_commit(const std::string& commit) {
  return commit.substr(0, 12);
}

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
  Measure measure = Measure::time;
  std::optional<Bisection> bisection;
};

}  // namespace sphbench
