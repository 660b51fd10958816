#pragma once

#include <vector>

#include "bench/regress/settings.hpp"
#include "io/results/benchmark_file.hpp"
#include "io/results/results.hpp"

namespace sphbench {

/// Gates the noise-free counters that both sides of one benchmark have. More is worse; for `pairs`
/// so is fewer, which means missed neighbours. A counter that varies in the baseline is left out,
/// with a warning.
void gate_counters(const Measured& baseline, const Measured& candidate,
                   const RegressSettings& settings, Results& results);

/// Throws InputError if a counter that was asked for by name was found in no benchmark.
void require_named_counters(const RegressSettings& settings, const Regression& regression);

}  // namespace sphbench
