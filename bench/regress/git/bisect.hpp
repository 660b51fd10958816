#pragma once

#include <functional>
#include <string>
#include <vector>

#include "io/results/regression_record.hpp"

namespace sphbench {

/// Two commits to compare.
struct CommitTrial {
  std::string before, after;
  std::vector<std::string> benchmarks;
  double threshold = 0;
  /// How many times the usual budget it may take.
  double budgets = 1;
  bool counters_only = true;
};

/// What a bisection needs of a repository.
struct CommitTester {
  /// Throws Broken if a commit does not build or run.
  std::function<Regression(const CommitTrial&)> compare;
  /// As Repository::merged_line.
  std::function<std::vector<std::string>(const std::string&, const std::string&)> merged_line;
};

/// Finds where along a line of commits each failure of `ends` came in. `ends` compares the line's
/// last commit with its first. The culprits' subjects are left empty.
Bisection bisect(const std::vector<std::string>& line, const Regression& ends,
                 const CommitTester& tester);

}  // namespace sphbench
