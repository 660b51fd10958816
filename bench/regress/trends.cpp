#include "bench/regress/trends.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <span>
#include <utility>

#include "bench/regress/statistics.hpp"

namespace sphbench {
namespace {

// More would not fit across a plot.
constexpr std::size_t max_entries = 200;
// Fewer entries are a passing disturbance, not a level.
constexpr std::size_t least_level = 4;
// For each series; it is shared among the places where a step could be.
constexpr double false_step_rate = 0.001;

std::vector<double> copy_of(std::span<const double> values) {
  return {values.begin(), values.end()};
}

/// Where two means fit best; 0 if the series is too short for two levels.
std::size_t best_cut(std::span<const double> logs) {
  const auto count = static_cast<double>(logs.size());
  const double mean = std::accumulate(logs.begin(), logs.end(), 0.0) / count;
  std::size_t best = 0;
  double best_gain = 0;
  double excess = 0;
  for (std::size_t at = 1; at + least_level <= logs.size(); ++at) {
    excess += logs[at - 1] - mean;
    const double gain = excess * excess / static_cast<double>(at * (logs.size() - at));
    if (at < least_level || gain <= best_gain) continue;
    best = at;
    best_gain = gain;
  }
  return best;
}

/// Cuts, and then cuts the parts, whether or not they differ: a rise and a later fall can hide each
/// other.
void split(std::span<const double> logs, std::size_t offset, std::vector<std::size_t>& cuts) {
  const std::size_t best = best_cut(logs);
  if (best == 0) return;
  split(logs.first(best), offset, cuts);
  cuts.push_back(offset + best);
  split(logs.subspan(best), offset + best, cuts);
}

/// Removes the cut with the least change among those that are no sure step. False if all are.
bool merge_weakest(std::span<const double> logs, double threshold, std::vector<std::size_t>& cuts) {
  const auto level = [&](std::size_t k) {
    return trimmed_mean(copy_of(logs.subspan(cuts[k], cuts[k + 1] - cuts[k])));
  };
  auto weakest = cuts.end();
  double least = INFINITY;
  for (std::size_t k = 1; k + 1 < cuts.size(); ++k) {
    const Interval change = difference(level(k - 1), level(k))
                                .interval(false_step_rate / static_cast<double>(logs.size()));
    const Outcome outcome = classify(change, threshold);
    if (outcome == Outcome::slower || outcome == Outcome::faster) continue;
    if (std::abs(change.estimate) >= least) continue;
    least = std::abs(change.estimate);
    weakest = cuts.begin() + static_cast<std::ptrdiff_t>(k);
  }
  if (weakest == cuts.end()) return false;
  cuts.erase(weakest);
  return true;
}

}  // namespace

std::vector<StepChange> level_shifts(const std::vector<double>& seconds, double threshold) {
  std::vector<double> logs = seconds;
  for (double& value : logs) value = std::log(value);
  std::vector<double> without_spikes = logs;
  for (std::size_t k = 1; k + 1 < logs.size(); ++k) {
    without_spikes[k] = median({logs[k - 1], logs[k], logs[k + 1]});
  }
  std::vector<std::size_t> cuts{0};
  split(without_spikes, 0, cuts);
  cuts.push_back(logs.size());
  while (merge_weakest(logs, threshold, cuts)) {
  }
  // A cut that has since been removed may have kept this one from its place.
  for (std::size_t k = 1; k + 1 < cuts.size(); ++k) {
    const std::size_t best =
        best_cut(std::span(without_spikes).subspan(cuts[k - 1], cuts[k + 1] - cuts[k - 1]));
    if (best > 0) cuts[k] = cuts[k - 1] + best;
  }
  const auto level = [&](std::size_t k) {
    return median(copy_of(std::span(seconds).subspan(cuts[k], cuts[k + 1] - cuts[k])));
  };
  std::vector<StepChange> steps;
  for (std::size_t k = 1; k + 1 < cuts.size(); ++k) {
    steps.push_back({cuts[k], level(k) / level(k - 1)});
  }
  return steps;
}

std::vector<Trend> trends_of(const History& history, const HistoryEntry& latest, double threshold) {
  std::vector<const HistoryEntry*> alike;
  for (const HistoryEntry& entry : history.entries) {
    if (entry.machine == latest.machine) alike.push_back(&entry);
  }
  std::vector<Trend> trends;
  std::map<std::string, std::size_t> places;
  std::map<std::string, Outcome> last_outcomes;
  for (const HistoryEntry::Time& time : latest.times) {
    if (places.try_emplace(time.name, trends.size()).second) trends.push_back({time.name});
  }
  for (const HistoryEntry* entry : std::span(alike).last(std::min(alike.size(), max_entries))) {
    for (const HistoryEntry::Time& time : entry->times) {
      if (!places.contains(time.name) || !(time.seconds > 0)) continue;
      Trend& trend = trends[places[time.name]];
      // Against a baseline that stays, one change is judged again in every later entry.
      const bool is_repeat =
          std::exchange(last_outcomes[time.name], time.outcome) == time.outcome &&
          !trend.seconds.empty() &&
          std::log(time.seconds / trend.seconds.back()) / std::log(time.ratio) < 0.5;
      if (!is_repeat && (time.outcome == Outcome::slower || time.outcome == Outcome::faster)) {
        trend.steps.push_back({trend.seconds.size(), time.ratio});
      }
      trend.labels.push_back(entry->label);
      trend.seconds.push_back(time.seconds);
    }
  }
  std::erase_if(trends, [](const Trend& trend) { return trend.seconds.size() < 2; });
  for (Trend& trend : trends) {
    for (const StepChange& shift : level_shifts(trend.seconds, threshold)) {
      // Noise can put a shift an entry or two from the verdict that caused it.
      const auto is_near = [&](const StepChange& step) {
        return std::max(step.entry, shift.entry) - std::min(step.entry, shift.entry) <= 2;
      };
      if (std::none_of(trend.steps.begin(), trend.steps.end(), is_near)) {
        trend.steps.push_back(shift);
      }
    }
    std::sort(trend.steps.begin(), trend.steps.end(),
              [](const StepChange& a, const StepChange& b) { return a.entry < b.entry; });
  }
  return trends;
}

}  // namespace sphbench
