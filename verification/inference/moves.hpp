#pragma once

// The formulas that differ from a given one in one respect.

#include "verification/inference/fit.hpp"

namespace sphbench {

/// Changes that touch every particle: the form, the kernel, the cutoff, the smoothing lengths.
std::vector<Formula> other_sums(const Evidence& evidence, const Formula& formula);

/// Each force form, per mass or volume, with and without clamping.
std::vector<Formula> other_force_forms(const Dump& dump, const Formula& formula);

/// Changes that touch only particles at the fluid's edge, each with the numbers that it frees.
std::vector<Candidate> other_periods(const Evidence& evidence, const Formula& formula);
std::vector<Candidate> other_walls(const Evidence& evidence, const Formula& formula);

/// A guess, for the axes at both of whose ends the density does not fall.
Vec3d likely_period(const Evidence& evidence);

}  // namespace sphbench
