#pragma once

#include "solvers/terms/term.hpp"

namespace sphbench {

/// Whether the scene is of one fluid, whose viscosity follows this model.
template <ViscosityModel Model>
bool has_viscosity(const RunSetup& setup) {
  const Viscosity& viscosity = setup.scene.viscosity;
  return !setup.scene.is_mixture() && viscosity.model == Model && viscosity.coefficient > 0;
}

/// Explicit viscosity is stable up to about h^2 / (8 nu), h being the smoothing length (Morris).
StepLimit viscous_step_limit(const Conventions& conventions, double nu);
/// That limit for one fluid, whichever its model.
StepLimit one_fluid_step_limit(const Scene& scene);
/// Of a scene with one fluid. For artificial viscosity it is the equivalent.
double kinematic_viscosity(const Scene& scene);
/// The same, or with several fluids the highest of theirs.
double highest_kinematic_viscosity(const Scene& scene);

}  // namespace sphbench
