#pragma once

#include <vector>

#include "io/results/results.hpp"
#include "solvers/ranks/communicator.hpp"

namespace sphbench {

/// Every rank's part in a run. Empty for a process alone.
std::vector<RankRecord> rank_records(const RankFigures& own, int threads, Communicator& ranks);

}  // namespace sphbench
