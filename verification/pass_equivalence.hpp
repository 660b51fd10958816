#pragma once

#include <span>
#include <vector>

#include "io/results.hpp"
#include "kernels/backend.hpp"
#include "verification/pass_inputs.hpp"

namespace sphbench {

/// A sum of n floats is off by at most n roundings of the sum of its terms' magnitudes, and a
/// particle has up to about 64 neighbours.
inline constexpr double allowed_roundings = 64;

/// For each back end, one check of its neighbour sets against brute force, and one for each row of
/// the pass table against `reference`. Each holds the worst case over all inputs.
std::vector<EquivalenceRecord> check_passes(std::span<const Backend> backends,
                                            std::span<const PassInputs> inputs, int threads);

}  // namespace sphbench
