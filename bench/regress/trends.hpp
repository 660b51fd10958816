#pragma once

#include <vector>

#include "io/results/history.hpp"

namespace sphbench {

/// Where a series of times moves to a level that differs by more than `threshold`, and stays.
std::vector<StepChange> level_shifts(const std::vector<double>& seconds, double threshold);

/// The benchmarks of `latest` through the recent entries from its kind of machine. A step is an
/// entry that was itself judged slower or faster, or a shift of the level.
std::vector<Trend> trends_of(const History& history, const HistoryEntry& latest, double threshold);

}  // namespace sphbench
