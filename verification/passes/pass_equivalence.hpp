#pragma once

#include <span>
#include <vector>

#include "io/results/results.hpp"
#include "kernels/backend.hpp"
#include "verification/passes/pass_rig.hpp"

namespace sphbench {

/// A sum of n floats is off by at most n roundings of the sum of its terms' magnitudes, and a
/// particle has up to about 64 neighbours.
inline constexpr double allowed_roundings = 64;
inline constexpr double float_rounding = 0x1p-24;

/// One pass's reference result, by input index.
struct Expected {
  std::vector<Vec3d> output;
  std::vector<double> magnitude;
  Tally tally;
};

/// One for each row of the pass table.
std::vector<Expected> expected_results(PassRig<double>& rig);

/// For each back end, one check of its neighbour sets against brute force, and one for each row of
/// the pass table against `reference`. Each holds the worst case over all inputs.
std::vector<EquivalenceRecord> check_passes(std::span<const Backend> backends,
                                            std::span<const PassInputs> inputs, int threads);

}  // namespace sphbench
