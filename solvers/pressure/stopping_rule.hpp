#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <vector>

#include "kernels/base/tally.hpp"
#include "solvers/schemes/solver_table.hpp"
#include "solvers/stepping/step_result.hpp"

namespace sphbench {

/// When an iterative pressure solve may stop. It judges compression alone: in a signed mean, the
/// density deficit at the surface would cancel real errors.
struct StoppingRule {
  double eta;
  StopOn stop_on;
  int min_iterations, max_iterations;

  static StoppingRule from(const SolverSettings& settings, int published_min_iterations) {
    return {eta_of(settings), settings.stop_on,
            settings.min_iterations.value_or(published_min_iterations), settings.max_iterations};
  }

  StoppingRule with_at_least(int iterations) const {
    return {eta, stop_on, std::max(min_iterations, iterations), max_iterations};
  }

  double error(const Tally& compression, std::size_t particles) const {
    return stop_on == StopOn::max ? compression.max
                                  : compression.sum / static_cast<double>(particles);
  }

  /// Empty while the solve must go on. NaN counts as done: no further sweep can mend it, and the
  /// step reports it.
  std::optional<Convergence> verdict(int iterations, const Tally& compression,
                                     std::size_t particles) const {
    const bool too_large = error(compression, particles) > eta;
    if (iterations < max_iterations && (too_large || iterations < min_iterations)) {
      return std::nullopt;
    }
    return Convergence{iterations, too_large};
  }

  /// The same, and keeps the errors of this solve in `log`, as far as it has room.
  std::optional<Convergence> verdict(int iterations, const Tally& compression,
                                     std::size_t particles, std::vector<double>& log) const {
    if (iterations == 1) log.clear();
    if (log.size() < log.capacity()) log.push_back(error(compression, particles));
    return verdict(iterations, compression, particles);
  }
};

}  // namespace sphbench
