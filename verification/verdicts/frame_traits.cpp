#include "verification/verdicts/frame_traits.hpp"

#include <algorithm>
#include <cmath>

#include "verification/probes/measures.hpp"

namespace sphbench {
namespace {

/// For a spread of particles: the number density, and the file's density. The sparsest come first.
std::vector<std::pair<double, double>> by_number_density(const Evidence& evidence) {
  const Dump& dump = evidence.dump();
  Formula sum;
  sum.radial = Radial(Radial::Kind::value, KernelKind::wendland, dump.dim);
  sum.support = 2.6 * evidence.neighbours().spacing();
  sum.walls.mass = WallMass::fluid;
  Summation summation(dump, evidence.neighbours(), sum);
  std::vector<std::pair<double, double>> points;
  for (const Index i : spread_over(dump.fluid_count, 1000)) {
    points.emplace_back(summation.at(i).value.x, dump.density[i]);
  }
  std::sort(points.begin(), points.end());
  return points;
}

/// The medians of both over a range of ranks.
std::pair<double, double> medians(const std::vector<std::pair<double, double>>& points, double from,
                                  double to) {
  std::vector<double> first, second;
  const auto count = static_cast<double>(points.size());
  for (auto k = static_cast<std::size_t>(from * count); static_cast<double>(k) < to * count; ++k) {
    first.push_back(points[k].first);
    second.push_back(points[k].second);
  }
  return {percentile(first, 0.5), percentile(second, 0.5)};
}

}  // namespace

bool is_lattice(const Evidence& evidence) {
  // Within two spacings a cubic lattice has four distances, and a stretched one a dozen.
  constexpr std::size_t fewest_distances = 16;
  const double spacing = evidence.neighbours().spacing();
  if (!(spacing > 0)) return true;
  std::vector<double> distances;
  for (const Index i : evidence.particles()) {
    for (const Near& near : evidence.neighbours().around(i, {2 * spacing})) {
      distances.push_back(near.distance);
    }
  }
  std::sort(distances.begin(), distances.end());
  std::size_t distinct = 0;
  double last = -spacing;
  for (const double distance : distances) {
    if (distance < last + 2e-4 * spacing) continue;
    last = distance;
    ++distinct;
  }
  return distinct < fewest_distances;
}

DensityProfile density_profile(const Evidence& evidence) {
  const std::vector<std::pair<double, double>> points = by_number_density(evidence);
  const auto [usual_number, usual_density] = medians(points, 0.5, 0.9);
  const double fall_of_number = 1 - medians(points, 0, 0.05).first / usual_number;
  std::vector<double> densities;
  densities.reserve(points.size());
  for (const auto& [number, density] : points) densities.push_back(density);
  const double fall_of_density = 1 - percentile(densities, 0.02) / usual_density;
  // Weakly compressible codes allow 1%, and reach a few. Disorder takes a tenth off a sum at most.
  return {fall_of_density<std::max(0.05, 0.25 * fall_of_number), fall_of_number> 0.15};
}

double lattice_mass(const Evidence& evidence) {
  if (!(evidence.neighbours().spacing() > 0)) return NAN;
  const auto [number, density] = medians(by_number_density(evidence), 0.5, 0.9);
  return density / number;
}

}  // namespace sphbench
