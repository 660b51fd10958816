#include "bench/regress/slow_spell.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace sphbench {
namespace {

// How much longer a benchmark can take while a neighbour shares its core and caches. Such a spell
// outlasts all its repetitions, and may spare most others, so nothing in a file bounds it.
constexpr double spell_factor = 2.5;
// Addresses and pages move a process's times by up to this.
constexpr double layout_factor = 1.1;
// Our shared machine's ratios scatter by more than this in all but its calmest minutes.
constexpr double steady_scatter = 0.01;
// Chance alone seldom doubles the scatter that the repetitions predict.
constexpr double steady_scatter_over_error = 2;
// With fewer, the scatter of the benchmarks' ratios is mostly the changes themselves.
constexpr std::size_t least_for_scatter = 5;
// A median absolute deviation times this is a normal distribution's standard deviation.
constexpr double deviations_per_mad = 1.4826;
// No clock repeats a reading to nine digits, though a file's may be rounded to fewer.
constexpr double computed_spread = 1e-9;

double least_seconds(const Measured& m) {
  if (m.seconds.empty()) return std::fmin(m.summary.mean, m.summary.median);
  return *std::min_element(m.seconds.begin(), m.seconds.end());
}

/// The rise that remains without the slower repetitions, and without any wait for a core.
double least_rise(const Measured& from, const Measured& to) {
  const double rise = std::log(least_seconds(to) / least_seconds(from));
  const bool is_busy = from.cpu_seconds > least_seconds(from) / 2;
  return is_busy ? std::fmin(rise, std::log(to.cpu_seconds / from.cpu_seconds)) : rise;
}

}  // namespace

NoiseBetweenRuns noise_between_runs(const std::vector<Estimate>& changes) {
  std::vector<double> shifts, errors;
  for (const Estimate& change : changes) {
    if (!std::isfinite(change.mean)) continue;
    shifts.push_back(change.mean);
    if (std::isfinite(change.error)) errors.push_back(change.error);
  }
  if (shifts.size() < least_for_scatter) return {};
  const double centre = median(shifts);
  for (double& shift : shifts) shift = std::abs(shift - centre);
  const double scatter = deviations_per_mad * median(shifts);
  const double explained = errors.empty() ? 0 : median(errors);
  return {scatter, scatter > std::max(steady_scatter, steady_scatter_over_error * explained),
          std::abs(centre) < 2 * steady_scatter};
}

bool has_no_clock(const Measured& m) {
  if (m.seconds.empty())
    return m.summary.count > 2 && m.summary.deviation <= computed_spread * m.summary.mean;
  const auto [least, most] = std::minmax_element(m.seconds.begin(), m.seconds.end());
  return m.seconds.size() > 2 && *most - *least <= computed_spread * *least;
}

Interval allowing_for_layout(const Interval& change) {
  return {change.estimate, change.low - std::log(layout_factor),
          change.high + std::log(layout_factor)};
}

Interval allowing_for_spell(const Interval& change, const Measured& before, const Measured& after,
                            double scale) {
  const double spell = std::log(spell_factor);
  return {change.estimate,
          std::fmin(change.low, least_rise(before, after) - std::log(scale) - spell),
          std::fmax(change.high, -least_rise(after, before) - std::log(scale) + spell)};
}

std::string what_would_decide(std::size_t undecided, std::size_t among_googles) {
  const std::string interleave = fmt::format(
      "or record both files on a steady machine with --benchmark_repetitions={} "
      "--benchmark_enable_random_interleaving=true; ",
      least_interleaved);
  return fmt::format(
      "{} undecided, since a slow spell can take {} times as long. To decide, compare the two "
      "programs; {}or state the noise with --noise. --counters-only judges no time",
      undecided == 1 ? "one benchmark is" : fmt::format("{} benchmarks are", undecided),
      spell_factor, among_googles >= least_for_scatter ? interleave : "");
}

}  // namespace sphbench
