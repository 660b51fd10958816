#pragma once

#include <vector>

#include "io/results/results.hpp"
#include "verification/runs/run.hpp"

namespace sphbench {

/// Runs and judges each scene's requests, and adds them to the results in that order. Up to
/// `side_by_side` small runs go at once, on one thread each, since threads gain such a run little.
void verify_scenes(const std::vector<std::vector<RunRequest>>& scenes, int side_by_side, bool quiet,
                   Results& results);

}  // namespace sphbench
