#pragma once

// A run that stopped early has nothing to measure. These then return NaN, which fails any check.

#include <string>
#include <vector>

#include "io/results.hpp"

namespace sphbench {

/// The samples of one series from a time on.
std::vector<double> samples_from(const Series& series, const std::string& name, double time);

/// Interpolated linearly; NaN outside the sampled times.
double value_at(const Series& series, const std::string& name, double time);

double mean(const std::vector<double>& values);
double first(const std::vector<double>& values);
double highest(const std::vector<double>& values);
double lowest(const std::vector<double>& values);
/// The largest |value / expected - 1|.
double largest_deviation(const std::vector<double>& values, double expected);

}  // namespace sphbench
