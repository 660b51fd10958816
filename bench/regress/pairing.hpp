#pragma once

#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "bench/regress/settings.hpp"
#include "io/results/benchmark_file.hpp"
#include "io/results/results.hpp"

namespace sphbench {

/// A program crashed or hung, or there was nothing to compare.
class Broken : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The names that pass the filter and that both sides have, in the baseline's order. The others
/// are recorded as added or removed. Throws Broken if none is shared, and InputError for a filter
/// that is no regular expression.
std::vector<std::string> shared_names(std::vector<std::string> baseline,
                                      std::vector<std::string> candidate,
                                      const RegressSettings& settings, Regression& regression);

/// False, with a warning, if the baseline's benchmark reported an error or the candidate's was
/// skipped. Throws Broken if only the candidate's failed.
bool both_ran(const Measured& baseline, const Measured& candidate, Results& results);

/// What to multiply the baseline's times by, so that they mean what the candidate's do: Google
/// Benchmark divided them by its threads until 1.9. Empty if a side hides its release. Warns once
/// unless the answer is 1.
std::optional<double> baseline_scale(const Measured& baseline, const Measured& candidate,
                                     Results& results);

/// For a warning that every round or benchmark would repeat.
void warn_once(const std::string& warning, Results& results);

}  // namespace sphbench
