#pragma once

#include "io/results/results.hpp"
#include "reports/table.hpp"

namespace sphbench {

/// A row for each rank that shared the run, or for the most telling ones of many.
Table rank_table(const RunRecord& run);

}  // namespace sphbench
