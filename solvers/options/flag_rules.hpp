#pragma once

// Flags override what a scene says, so unlike its keys they must agree with it and with each other.

#include "solvers/options/option_table.hpp"

namespace sphbench {

struct GivenFlag {
  const OptionRow* row;
  OptionValue value;
};

/// Throws InputError if the solver has no use for the flag.
void require_taken(const GivenFlag& flag, const SolverCapabilities& solver);

/// Sets each flag's member. Throws InputError for flags that do not fit the solver, the scene or
/// each other.
void apply_flags(const std::vector<GivenFlag>& flags, Scene& scene, SolverSettings& settings);

}  // namespace sphbench
