#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "io/results/results.hpp"
#include "kernels/backend.hpp"
#include "solvers/options/settings.hpp"

namespace sphbench {

struct EquivalenceRequest {
  std::vector<Backend> backends;
  std::vector<SolverSettings> solvers;
  /// In each cloud and in the dam.
  std::size_t particles = 1500;
  std::uint64_t seed = 1;
  int threads = 1;
  std::function<void(double)> on_progress{};
};

/// Sets each back end against `reference`: neighbour sets and every pass, on seeded clouds with
/// each kernel in 2D and 3D and on a dam in mid-splash; then each solver over a few steps, particle
/// by particle and under both presets, and over a whole dam break, on aggregates.
std::vector<EquivalenceRecord> check_equivalence(const EquivalenceRequest& request);

}  // namespace sphbench
