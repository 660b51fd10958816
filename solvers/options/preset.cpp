#include "solvers/options/preset.hpp"

#include "solvers/schemes/solver_table.hpp"

namespace sphbench {

void apply_preset(Preset preset, Scene& scene) {
  scene.preset = preset;
  if (preset == Preset::published) return;
  scene.conventions.kernel = KernelKind::wendland;
  // At two spacings, fluid under pressure jams like a solid.
  scene.conventions.support = 3 * scene.conventions.spacing;
  scene.walls = WallModel::extrapolated;
  scene.hydrostatic_start = true;
}

void apply_preset(Preset preset, SolverSettings& settings) {
  if (preset == Preset::published) return;
  settings.evolved_density = true;
  settings.density_diffusion = 0.1;
  settings.negative_pressure = true;
  settings.shifting = 1;
  if (!capabilities_of(settings.solver).equation_of_state) return;
  settings.state_equation = StateEquation::gas;
  settings.integrator = Integrator::verlet;
  settings.step_rule = StepRule::cfl;
}

ViscosityModel physical_viscosity_of(Preset preset) {
  return preset == Preset::accurate ? ViscosityModel::morris : ViscosityModel::standard;
}

}  // namespace sphbench
