#pragma once

// Recovers a kernel or a slope that has no name: a sum is linear in its radial function.

#include "verification/inference/fit.hpp"

namespace sphbench {

/// Fits polynomials in place of the radial function of `like`, on at most two thirds of the
/// particles. The support is that of `like`, or else sought near it. A kernel comes normalised,
/// with the mass in the scale. Empty if no polynomial fits.
std::optional<Formula> recover_radial(const Evidence& evidence, const Formula& like,
                                      bool seeks_support);

}  // namespace sphbench
