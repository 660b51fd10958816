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
  scene.elasticity = Elasticity::corrected;
}

void apply_preset(Preset preset, SolverSettings& settings) {
  if (preset == Preset::published) return;
  settings.evolved_density = true;
  settings.density_diffusion = 0.1;
  settings.negative_pressure = true;
  settings.shifting = 1;
  const SolverCapabilities& solver = capabilities_of(settings.solver);
  if (solver.iterative) {
    // A solve that stops as soon as it may holds the compression at eta whatever the load, and its
    // pressure jumps with the count. This many sweeps bear still water with room to spare.
    settings.min_iterations = solver.laplacian ? 25 : 6;
    // More sweeps are then for emergencies. Sooner, they fling out fluid that a sinking body traps.
    settings.eta = 0.01;
    // A Laplacian's diagonal outweighs the rest of its row at any support.
    if (solver.laplacian) settings.relaxation = 0.8;
    return;
  }
  settings.state_equation = StateEquation::gas;
  settings.integrator = Integrator::verlet;
  settings.step_rule = StepRule::cfl;
}

ViscosityModel physical_viscosity_of(Preset preset) {
  return preset == Preset::accurate ? ViscosityModel::morris : ViscosityModel::standard;
}

}  // namespace sphbench
