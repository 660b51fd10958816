#include "verification/probes/series.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace sphbench {

std::vector<double> samples_from(const Series& series, const std::string& name, double time) {
  if (!series.contains(name)) return {};
  const std::vector<double>& times = series.at("time");
  const std::vector<double>& values = series.at(name);
  return {values.begin() + (std::lower_bound(times.begin(), times.end(), time) - times.begin()),
          values.end()};
}

double value_at(const Series& series, const std::string& name, double time) {
  if (!series.contains(name)) return NAN;
  const std::vector<double>& times = series.at("time");
  const std::vector<double>& values = series.at(name);
  const auto k =
      static_cast<std::size_t>(std::lower_bound(times.begin(), times.end(), time) - times.begin());
  if (k < times.size() && times[k] == time) return values[k];
  if (k == 0 || k == times.size()) return NAN;
  return std::lerp(values[k - 1], values[k], (time - times[k - 1]) / (times[k] - times[k - 1]));
}

double time_of_reaching(const Series& series, const std::string& name, double level) {
  const std::vector<double> times = samples_from(series, "time", 0);
  const std::vector<double> values = samples_from(series, name, 0);
  for (std::size_t k = 1; k < values.size(); ++k) {
    if (!(values[k] >= level)) continue;
    if (!(values[k - 1] < level)) return times[k - 1];
    return std::lerp(times[k - 1], times[k], (level - values[k - 1]) / (values[k] - values[k - 1]));
  }
  return NAN;
}

double mean(const std::vector<double>& values) {
  if (values.empty()) return NAN;
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

double first(const std::vector<double>& values) {
  return values.empty() ? NAN : values.front();
}

double highest(const std::vector<double>& values) {
  return std::isnan(mean(values)) ? NAN : *std::max_element(values.begin(), values.end());
}

double lowest(const std::vector<double>& values) {
  return std::isnan(mean(values)) ? NAN : *std::min_element(values.begin(), values.end());
}

double root_mean_square(const std::vector<double>& values) {
  return std::sqrt(std::inner_product(values.begin(), values.end(), values.begin(), 0.0) /
                   static_cast<double>(values.size()));
}

double fitted_exponent(const std::vector<double>& x, const std::vector<double>& y) {
  double centre = 0;
  for (const double value : x) centre += std::log(value) / static_cast<double>(x.size());
  double products = 0;
  double squares = 0;
  for (std::size_t k = 0; k < x.size(); ++k) {
    products += (std::log(x[k]) - centre) * std::log(y[k]);
    squares += std::pow(std::log(x[k]) - centre, 2);
  }
  return products / squares;
}

double largest_deviation(const std::vector<double>& values, double expected) {
  return highest({highest(values) / expected - 1, 1 - lowest(values) / expected});
}

}  // namespace sphbench
