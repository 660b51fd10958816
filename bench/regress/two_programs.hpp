#pragma once

#include <string>

#include "bench/regress/settings.hpp"
#include "io/results/results.hpp"

namespace sphbench {

/// Compares two builds of sphbench or two Google Benchmark programs, and fills results.regression,
/// which must exist. Throws Broken, or InputError for a program that cannot be started.
void regress_programs(const std::string& baseline, const std::string& candidate,
                      const RegressSettings& settings, Results& results);

}  // namespace sphbench
