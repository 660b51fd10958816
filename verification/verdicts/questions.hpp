#pragma once

// What each field is expected to be, given the claims and the fields before it.

#include "verification/verdicts/faults.hpp"

namespace sphbench {

/// `walls_are_rows`: the walls came in the frame itself, not in a file of their own.
Question density_question(const Evidence& evidence, const Claims& claims, bool walls_are_rows);

Question force_question(const Evidence& evidence, const Claims& claims,
                        const std::optional<KnownDensity>& density, bool walls_are_rows);

/// For read_counts().
std::vector<Formula> count_starts(const Claims& claims, const std::optional<KnownDensity>& density,
                                  std::optional<double> dt);

/// For a frame that cannot show its formula: the slips that can be tried one by one.
void keep_to_single_slips(Question& question, const Dump& dump);

}  // namespace sphbench
