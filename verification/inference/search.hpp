#pragma once

// Looks among the published formulas for the one that a port computes.

#include "verification/inference/fit.hpp"

namespace sphbench {

/// The first of `starts` that is exact as it stands or, failing that, the best with its scale, self
/// term and offset fitted.
Candidate best_start(const Evidence& evidence, const std::vector<Formula>& starts);

/// Changes one thing at a time for as long as that brings particles closer.
Candidate improve(const Evidence& evidence, Candidate candidate);

/// From `starts`, which may be empty, and then from each kernel at each support, with the rest of
/// the formula as in `base`.
Candidate search(const Evidence& evidence, const Formula& base, const std::vector<Formula>& starts);

/// The formulas one change away that fit as many particles, with their linear numbers fitted.
std::vector<Candidate> rivals_of(const Evidence& evidence, const Formula& formula);

}  // namespace sphbench
