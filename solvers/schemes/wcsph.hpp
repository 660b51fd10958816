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

}  // namespace sphbench
