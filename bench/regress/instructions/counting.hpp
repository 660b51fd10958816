#pragma once

#include <functional>

#include "bench/regress/instructions/counted_program.hpp"
#include "io/results/results.hpp"

namespace sphbench {

/// The hardware counter where it works, and else valgrind. Throws InputError if neither does.
std::unique_ptr<CountingTool> best_counting_tool();

/// The baseline and the candidate.
using CountedSides = std::array<std::unique_ptr<CountedProgram>, 2>;

/// Judges the benchmarks that `native` holds plain runs of, and adds them to results.regression.
/// sides_under(tool) gives the two programs. Throws Broken.
void judge_instructions(const std::vector<Measured>& native, const CountingTool& tool,
                        const std::function<CountedSides(const CountingTool&)>& sides_under,
                        const RegressSettings& settings, const std::function<double()>& spent,
                        Results& results);

}  // namespace sphbench
