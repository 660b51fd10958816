#pragma once

// The order of convergence, from the errors of runs at several spacings.

#include "io/results/results.hpp"

namespace sphbench {

/// Two spacings always lie on a line, whatever the error does.
inline constexpr std::size_t least_spacings = 3;

/// Fills in the orders, the trend and the checks from the spacings and the errors.
void observe_order(Refinement& refinement, std::optional<double> least_order);

/// NaN if the run failed or has none.
double theory_error_in(const RunRecord& run);

/// Whether `converge` made them.
bool seeks_order(const Results& results);

/// One for each family among the runs of `converge`. Other results have none.
std::vector<Refinement> refinements_of(const Results& results);

}  // namespace sphbench
