#pragma once

#include <span>
#include <vector>

#include "io/results/results.hpp"
#include "kernels/backend.hpp"
#include "verification/passes/pass_table.hpp"

namespace sphbench {

/// A sum of n floats is off by at most n roundings of the sum of its terms' magnitudes, and a
/// particle has up to about 64 neighbours.
inline constexpr double allowed_roundings = 64;
inline constexpr double float_rounding = 0x1p-24;

/// One pass's reference result, by the input index of its fluid or wall particles.
struct Expected {
  std::vector<Vec3d> output;
  std::vector<double> magnitude;
  Tally tally;
};

/// One for each row.
std::vector<Expected> expected_results(PassRig<double>& rig,
                                       std::span<const PassEntry> rows = core_passes());

/// For each back end, one check of its neighbour sets against brute force, and one for each of
/// checked_passes() against `reference`. Each holds the worst case over all inputs.
std::vector<EquivalenceRecord> check_passes(std::span<const Backend> backends,
                                            std::span<const PassInputs> inputs, int threads);

}  // namespace sphbench
