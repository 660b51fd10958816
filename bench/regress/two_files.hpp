#pragma once

#include "bench/regress/settings.hpp"
#include "io/results/benchmark_file.hpp"
#include "io/results/results.hpp"

namespace sphbench {

/// Fills results.regression, which must exist. Throws Broken.
void regress_files(const BenchmarkFile& baseline, const BenchmarkFile& candidate,
                   const RegressSettings& settings, Results& results);

}  // namespace sphbench
