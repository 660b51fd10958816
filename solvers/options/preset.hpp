#pragma once

// A preset only sets defaults, so it is applied before a file's keys and the flags.

#include "solvers/options/settings.hpp"
#include "solvers/setup/scene.hpp"

namespace sphbench {

/// The scene must have its spacing.
void apply_preset(Preset preset, Scene& scene);
/// The settings must have their solver.
void apply_preset(Preset preset, SolverSettings& settings);

/// The model for a viscosity that is given in m^2/s without one.
ViscosityModel physical_viscosity_of(Preset preset);

}  // namespace sphbench
