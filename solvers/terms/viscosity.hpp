#pragma once

#include "solvers/terms/term.hpp"

namespace sphbench {

/// Whether the scene is of one fluid, with a viscosity that EitherViscosity stands for.
bool has_either_viscosity(const Scene& scene);

template <class Real>
EitherViscosity<Real> either_viscosity(const Scene& scene) {
  const bool is_artificial = scene.viscosity.model == ViscosityModel::artificial;
  const double factor = is_artificial ? scene.nominal_sound_speed() : 1;
  return {is_artificial, static_cast<Real>(factor * scene.viscosity.coefficient)};
}

/// Whether the viscosity needs no term, since WCSPH's continuity equation has it in its pair loop.
bool shares_continuity_loop(const Scene& scene, const SolverSettings& settings);

/// Whether the scene is of one fluid, whose viscosity follows this model and needs a term.
template <ViscosityModel Model>
bool has_viscosity(const RunSetup& setup) {
  const Viscosity& viscosity = setup.scene.viscosity;
  return !setup.scene.is_mixture() && viscosity.model == Model && viscosity.coefficient > 0 &&
         !shares_continuity_loop(setup.scene, setup.settings);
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
