#pragma once

// The tables and charts of `converge`. Cells are plain numbers, as those of a sweep are.

#include "reports/sweeps/ranking.hpp"
#include "reports/table.hpp"

namespace sphbench {

/// A row for each run.
Table errors_table(const Results& results);
/// A row for each solver.
Table orders_table(const Results& results);

/// Error over spacing on logarithmic axes, with guides of order 1 and 2. One for each scene.
std::vector<Chart> refinement_charts(const Results& results);

/// Runs that failed or are missing, and errors that do not fall.
std::vector<std::string> refinement_problems(const Results& results);

/// Its errors, order and trend in a line.
std::string describe(const Refinement& refinement);

/// Each solver's run at its finest spacing.
Runs finest_runs(const Results& results, const std::string& scene);

}  // namespace sphbench
