#include "verification/inference/counts.hpp"

#include <algorithm>
#include <cmath>

#include "verification/inference/fit.hpp"

namespace sphbench {
namespace {

constexpr std::size_t counted_particles = 300;

/// A count of n puts the radius between the n-th neighbour and the next. Returns the roundest
/// radius that suits the most particles.
double commonest_radius(const Evidence& evidence, Formula formula) {
  const Dump& dump = evidence.dump();
  double most = 1;
  for (const Index i : evidence.particles()) most = std::max(most, evidence.observed().values[i].x);
  formula.support = std::clamp(1.3 * std::pow(most / formula.scale, 1.0 / dump.dim), 2.0, 12.0) *
                    evidence.neighbours().spacing();
  Summation summation(dump, evidence.neighbours(), formula);
  std::vector<std::pair<double, int>> ends;
  for (const Index i : evidence.particles()) {
    std::vector<PairTerm> terms;
    summation.at(i, &terms);
    std::vector radii{0.0, formula.support};
    for (const PairTerm& term : terms) radii.push_back(term.u * formula.support);
    std::sort(radii.begin(), radii.end());
    const double count = evidence.observed().values[i].x / formula.scale - formula.self;
    if (count < 0 || count > static_cast<double>(terms.size())) continue;
    ends.emplace_back(radii[static_cast<std::size_t>(count)], 1);
    ends.emplace_back(radii[static_cast<std::size_t>(count) + 1], -1);
  }
  std::sort(ends.begin(), ends.end());
  double low = formula.support;
  double high = low;
  for (int k = 0, open = 0, most_open = 0; k + 1 < std::ssize(ends); ++k) {
    const auto place = static_cast<std::size_t>(k);
    open += ends[place].second;
    if (open <= most_open) continue;
    most_open = open;
    low = ends[place].first;
    high = ends[place + 1].first;
  }
  for (int digits = 1; digits < 9; ++digits) {
    const double round = rounded_to_digits((low + high) / 2, digits);
    if (round > low && round <= high) return round;
  }
  return (low + high) / 2;
}

/// With and without the particle itself and the walls, and with each pair once or twice.
std::vector<Formula> ways_to_count(const Dump& dump, const std::vector<Formula>& starts) {
  std::vector<Formula> ways;
  for (const auto& [scale, self] : {std::pair(1.0, 0.0), {1, 1}, {2, 0}, {2, 0.5}}) {
    for (const WallMass walls : {WallMass::none, WallMass::fluid}) {
      if (walls != WallMass::none && !dump.has_walls()) continue;
      for (Formula way : starts) {
        way.field = DumpField::neighbours;
        way.scale = scale;
        way.self = self;
        way.walls = {walls};
        ways.push_back(way);
      }
    }
  }
  return ways;
}

/// `ways` in order of likelihood.
Formula best_way(const Evidence& evidence, const std::vector<Formula>& ways) {
  std::optional<std::pair<Formula, std::size_t>> best;
  const auto consider = [&](const Formula& way, std::size_t least_fitting) {
    const Score score = evidence.score(way);
    if (score.fitting >= least_fitting && (!best || score.fitting > best->second)) {
      best = {way, score.fitting};
    }
    return score.is_exact();
  };
  const bool has_radius = std::isfinite(ways[0].support);
  for (const Formula& way : ways) {
    if (std::isfinite(way.support) && consider(way, 0)) return way;
  }
  for (Formula way : ways) {
    way.support = commonest_radius(evidence, way);
    // Lost pairs also look a little like a smaller radius.
    if (consider(way, has_radius ? 95 * evidence.particles().size() / 100 : 0)) return way;
  }
  return best ? best->first : ways[0];
}

}  // namespace

Reading read_counts(const Evidence& evidence, Team& team, const std::vector<Formula>& starts,
                    bool skips_near_walls) {
  const Dump& dump = evidence.dump();
  const std::vector<Formula> ways = ways_to_count(dump, starts);
  std::vector<Index> particles = spread_over(dump.fluid_count, counted_particles);
  Reading reading;
  // The second round adds the particles that the first got wrong, which pin the radius down.
  for (int round = 0; round < 2 && (round == 0 || !reading.wrong.empty()); ++round) {
    for (const Index k : spread_over(reading.wrong.size(), counted_particles / 10)) {
      particles.push_back(reading.wrong[k]);
    }
    reading = apply_everywhere(evidence, best_way(evidence.with(particles), ways), team);
    if (skips_near_walls) leave_out_walls(reading, evidence);
  }
  Outliers& outliers = reading.outliers;
  outliers.examined = reading.wrong.size();
  for (const Index i : reading.wrong) {
    if (evidence.observed().values[i].x < reading.predictions[i].value.x) {
      ++outliers.short_of_neighbours;
    }
  }
  // A count cannot tell a doubled pair from a wall that was not given.
  if (outliers.short_of_neighbours < outliers.examined) outliers.short_of_neighbours = 0;
  const bool has_radius = std::isfinite(ways[0].support);
  reading.is_explained =
      reading.wrong.empty() ||
      (outliers.is_explained() && (has_radius || 4 * reading.wrong.size() < 3 * dump.fluid_count));
  return reading;
}

}  // namespace sphbench
