#pragma once

// The tables and charts of a sweep. Cells are plain numbers, with their units in the header, so
// that the CSV files can be computed with.

#include "reports/sweeps/ranking.hpp"
#include "reports/table.hpp"

namespace sphbench {

std::string sweep_verdict_line(const Results& results);
/// Runs that are missing, and times that are not pooled.
std::vector<std::string> sweep_problems(const Results& results);

Table ranking_table(const Pool& pool);
/// Each solver's error against theory and its cost, with the presets side by side. Empty unless the
/// pool is ranked by theory.
Table presets_table(const Pool& pool);
Table sweep_runs_table(const Results& results);
Table sweep_phases_table(const Results& results);

/// Each solver's cheapest run at the tightest error that the most solvers reach.
Runs best_runs(const Pool& pool);

/// Cost against error, iterations against step, and convergence within one step.
std::vector<Chart> sweep_charts(const Pool& pool);

}  // namespace sphbench
