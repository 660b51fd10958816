#include "verification/dumps/equation_of_state.hpp"

#include <algorithm>

namespace sphbench {

std::optional<PressureLaw> find_state_equation(const Dump& dump) {
  // Far above a float's rounding, and far below what another exponent leaves.
  constexpr double straightness = 1e-3;
  std::vector<std::pair<double, double>> points;
  for (const Index i : spread_over(dump.fluid_count, 2000)) {
    if (dump.density[i] > 0 && std::abs(dump.pressure[i]) > 0) {
      points.emplace_back(dump.density[i], dump.pressure[i]);
    }
  }
  std::sort(points.begin(), points.end());
  points.erase(std::unique(points.begin(), points.end()), points.end());
  if (points.size() < 5) return std::nullopt;
  const auto [low_density, low_pressure] = points.front();
  const auto [high_density, high_pressure] = points.back();

  std::optional<PressureLaw> best;
  double least_error = straightness * (high_pressure - low_pressure);
  for (const double exponent : {1.0, 7.0}) {
    const double low = std::pow(low_density / high_density, exponent);
    const double slope = (high_pressure - low_pressure) / (1 - low);
    const double stiffness = slope - high_pressure;
    double error = 0;
    for (const auto& [density, pressure] : points) {
      error = std::max(error, std::abs(slope * std::pow(density / high_density, exponent) -
                                       stiffness - pressure));
    }
    // An ideal gas has no rest density.
    if (!(error < least_error && stiffness > straightness * slope)) continue;
    least_error = error;
    best = {stiffness, high_density * std::pow(stiffness / slope, 1 / exponent), exponent};
  }
  return best;
}

}  // namespace sphbench
