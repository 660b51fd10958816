#pragma once

#include "solvers/options/settings.hpp"
#include "solvers/setup/scene.hpp"

namespace sphbench {

/// p = stiffness ((rho / rho_0)^exponent - 1)
struct StateLaw {
  double stiffness;
  int exponent;
  double sound_speed;
};

/// The law that keeps compression within eta at the scene's flow speed.
StateLaw state_law(const Scene& scene, const SolverSettings& settings);

/// Whether the solver has an equation of state, and takes its density from Becker (5).
bool follows_continuity_equation(const SolverSettings& settings);

}  // namespace sphbench
