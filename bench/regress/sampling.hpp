#pragma once

#include <array>
#include <functional>

#include "bench/regress/contender.hpp"
#include "io/results/results.hpp"

namespace sphbench {

/// The baseline, a second process of the baseline, and the candidate.
using Contenders = std::array<Contender*, 3>;

/// Times the shared benchmarks in rounds until each is decided or spent() passes the budget, and
/// fills results.regression, which must exist. results.seed orders the turns. Throws Broken.
void sample_until_decided(const Contenders& contenders, const RegressSettings& settings,
                          const std::function<double()>& spent, Results& results);

}  // namespace sphbench
