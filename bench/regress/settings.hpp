#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "io/results/regression_record.hpp"

namespace sphbench {

struct RegressSettings {
  /// The least change of time that matters, as a fraction.
  double threshold = 0.03;
  /// A regular expression that names must contain, or must not after a leading '-'.
  std::string filter;
  /// If it has any, only these names.
  std::vector<std::string> only;

  /// The counters to gate, in place of those whose names suggest it.
  std::optional<std::vector<std::string>> exact;
  /// The rise that a counter is allowed, as a fraction.
  std::optional<double> counter_tolerance;
  bool counters_only = false;

  // Two files
  /// Judges times although the machines or build types differ.
  bool force = false;
  /// How far a time moves from one run of the program to the next, as a fraction.
  std::optional<double> noise;

  // Two programs
  Measure measure = Measure::time;
  double budget = 60, timeout = 60;
  /// Counting keeps to no budget of its own, or its verdict would depend on the machine's speed.
  bool budget_is_given = false;
  /// A timeout that the user gave is not stretched for a benchmark that sets its own length.
  bool timeout_is_given = false;
  int threads = 1;
  /// Which of sphbench's benchmarks are timed. Without back ends, the fastest is timed and all
  /// are checked.
  std::vector<std::string> backends, solvers;
  std::vector<std::size_t> particles{10'000};
  std::string pressure_solve = "jacobi";
  bool check_equivalence = true;
  std::function<void(double)> on_progress;
};

}  // namespace sphbench
