#include "verification/probes/impulse.hpp"

#include <algorithm>
#include <cmath>

#include "verification/probes/series.hpp"

namespace sphbench {

double impulse_of(const Series& series, const std::string& name, double from, double to) {
  const std::vector<double> times = samples_from(series, "time", 0);
  const std::vector<double> means = samples_from(series, name, 0);
  if (means.empty() || times.back() < to) return NAN;
  double impulse = 0;
  for (std::size_t k = 1; k < means.size(); ++k) {
    const double overlap = std::min(times[k], to) - std::max(times[k - 1], from);
    if (overlap > 0) impulse += overlap * means[k];
  }
  return impulse;
}

}  // namespace sphbench
