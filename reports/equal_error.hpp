#pragma once

// Which solver is fastest at equal error, from runs that each had their own settings.

#include "reports/sweeps/ranking.hpp"
#include "reports/table.hpp"

namespace sphbench {

/// One case of one scene, under the two or more solvers that passed it.
struct Race {
  std::string name;
  Runs runs;
  ErrorKind kind = ErrorKind::compression;
  /// The same for all: just over the median solver's, so that at least half of them compete.
  double error = 0;
  /// The cheapest run within that error.
  const RunRecord* winner = nullptr;
};

std::vector<Race> races_of(const Results& results);
/// Those with the most solvers.
std::vector<Race> widest_races(std::vector<Race> races);

/// Who won how often. Empty without a race.
std::string fastest_line(const std::vector<Race>& races);
/// Each solver's time over the winner's, in brackets if it is not within the error.
Table races_table(const std::vector<Race>& races);
/// Says what that table's errors are.
std::string error_legend(const std::vector<Race>& races);

}  // namespace sphbench
