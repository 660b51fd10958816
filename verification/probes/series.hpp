#pragma once

// A run that stopped early has nothing to measure. These then return NaN, which fails any check.

#include <string>
#include <vector>

#include "io/results/results.hpp"

namespace sphbench {

/// The samples of one series from a time on.
std::vector<double> samples_from(const Series& series, const std::string& name, double time);

/// Interpolated linearly; NaN outside the sampled times.
double value_at(const Series& series, const std::string& name, double time);

/// When the series first reaches `level`, interpolated. NaN if it never does.
double time_of_reaching(const Series& series, const std::string& name, double level);

/// One series as a line in the run's colour, with each axis multiplied by its scale.
Line line_of(const RunRecord& run, const std::string& name, double time_scale = 1,
             double value_scale = 1);

double mean(const std::vector<double>& values);
double first(const std::vector<double>& values);
double highest(const std::vector<double>& values);
double lowest(const std::vector<double>& values);
double root_mean_square(const std::vector<double>& values);
/// The least-squares exponent of y against x.
double fitted_exponent(const std::vector<double>& x, const std::vector<double>& y);
/// The largest |value / expected - 1|.
double largest_deviation(const std::vector<double>& values, double expected);

}  // namespace sphbench
