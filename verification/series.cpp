#include "verification/series.hpp"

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

double largest_deviation(const std::vector<double>& values, double expected) {
  return highest({highest(values) / expected - 1, 1 - lowest(values) / expected});
}

}  // namespace sphbench
