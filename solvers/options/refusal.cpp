// Which methods do not go together, and why.

#include <algorithm>

#include "solvers/options/word_list.hpp"
#include "solvers/schemes/solver_table.hpp"
#include "solvers/schemes/wcsph.hpp"

namespace sphbench {
namespace {

/// Of the parts of the accurate preset.
std::string refusal_of_accurate_parts(const Scene& scene, const SolverSettings& settings) {
  const bool is_explicit = capabilities_of(settings.solver).equation_of_state;
  const bool has_memory = settings.evolved_density || follows_continuity_equation(settings);
  if (settings.density_diffusion > 0 && !has_memory) {
    return "density diffusion needs the evolved density or the density form continuity: a sum has "
           "no memory to smooth";
  }
  if (is_explicit && settings.evolved_density && settings.density_form != DensityForm::summation) {
    return "the evolved density replaces the density form " +
           name_of(density_form_names, settings.density_form) + "; choose one of the two";
  }
  if (is_explicit && scene.hydrostatic_start && !has_memory) {
    return "a hydrostatic start under " + settings.solver +
           " needs the evolved density or the density form continuity: a sum takes its pressure "
           "from the positions alone";
  }
  if (settings.shifting > 0 && scene.conventions.support < 1.5 * scene.conventions.spacing)
    return "shifting needs a support of 1.5 spacings or more: it divides by the kernel at one";
  if (scene.walls == WallModel::extrapolated && settings.pressure_solve == PressureSolve::cg)
    return "conjugate gradients take no extrapolated walls, which make the system unsymmetric";
  if (scene.walls == WallModel::penalty && scene.has_friction())
    return "penalty walls cannot drag the fluid: their particles have no volume";
  if (is_explicit && settings.cut_off &&
      (settings.evolved_density || settings.shifting > 0 || scene.has_friction() ||
       scene.walls == WallModel::extrapolated || settings.integrator != Integrator::euler)) {
    return "a cut-off speed takes no part of the accurate preset, and no walls that drag: they "
           "need every particle awake";
  }
  return {};
}

std::string refusal_of_sigma(const Scene& scene, const SolverSettings& settings) {
  if (scene.sigma == 0) return {};
  if (scene.is_mixture())
    return "the tension sigma takes one fluid and no solid material; several fluids have the "
           "interface tension";
  const bool has_walls = scene.tank || !scene.solids.empty() || !scene.emitters.empty();
  // At 2 spacings, or with a summed density, a drop tears itself apart within half a swing.
  if (!settings.evolved_density || scene.conventions.support < 2.5 * scene.conventions.spacing ||
      (has_walls && scene.walls != WallModel::extrapolated)) {
    return "the tension sigma needs the accurate preset's evolved density, its walls, and a "
           "support "
           "of 2.5 spacings or more: without them the particles show no smooth surface";
  }
  return {};
}

}  // namespace

std::string refusal(const Scene& scene, const SolverSettings& settings) {
  const auto any_solid = [&](auto test) {
    return std::any_of(scene.solids.begin(), scene.solids.end(), test);
  };
  const SolverCapabilities& solver = capabilities_of(settings.solver);
  if (scene.has_solid_matter() && !solver.solid_materials) {
    return "solid materials need " +
           word_list(solvers_with(&SolverCapabilities::solid_materials), "or") +
           ": the other solvers take every particle as free to move";
  }
  if (scene.has_matter() &&
      (!scene.emitters.empty() || (settings.cut_off && solver.equation_of_state))) {
    return "solids, heat and loads take neither emitters nor a cut-off speed: they keep a fixed "
           "set of particles, all awake";
  }
  if (scene.is_mixture() && !solver.several_fluids) {
    return settings.solver + " takes one fluid" +
           (solver.laplacian ? ": its Laplacian has no number-density form" : "");
  }
  const auto clamps_rigid = [&](const auto& part) {
    return part.filling.fixed && !scene.materials.empty() && scene.materials[part.material].solid &&
           scene.materials[part.material].solid->rigid;
  };
  if (std::any_of(scene.blocks.begin(), scene.blocks.end(), clamps_rigid) ||
      std::any_of(scene.particle_sets.begin(), scene.particle_sets.end(), clamps_rigid)) {
    return "a rigid material cannot be fixed: its body moves as a whole; use an obstacle, or an "
           "elastic material";
  }
  if (scene.has_solid_matter() && scene.period().any()) {
    return "solid materials take no periodic sides: their bonds do not reach across one";
  }
  if (scene.is_mixture() && (scene.cohesion > 0 || scene.colour_tension > 0)) {
    return "cohesion and colour tension take one fluid; several have the interface tension";
  }
  if (scene.walls == WallModel::penalty && !solver.penalty_walls) {
    return "penalty walls need " +
           word_list(solvers_with(&SolverCapabilities::penalty_walls), "or") +
           ": they are too stiff for the other solvers' steps";
  }
  if ((scene.walls == WallModel::unweighted || scene.walls == WallModel::penalty) &&
      any_solid([](const Solid& s) { return s.free.has_value(); })) {
    return "a free body needs weighted or balanced walls: the others give it no buoyancy";
  }
  if (!takes(solver, settings.pressure_solve)) {
    return settings.solver + " has no pressure solve " +
           name_of(pressure_solve_names, settings.pressure_solve);
  }
  if (std::string reason = refusal_of_accurate_parts(scene, settings); !reason.empty())
    return reason;
  if (std::string reason = refusal_of_sigma(scene, settings); !reason.empty()) return reason;
  if (!solver.equation_of_state) return {};
  if (scene.has_solid_matter() && scene.elasticity == Elasticity::corrected &&
      (settings.density_form != DensityForm::summation ||
       settings.pressure_force != PressureForce::symmetric)) {
    return "the corrected elasticity needs the summed density and the symmetric pressure force: it "
           "takes a body's own share out of both";
  }
  if (settings.step_factor && settings.step_rule != StepRule::goswami)
    return "a step factor needs the step rule goswami";
  if (settings.density_form == DensityForm::mass_weighted && !scene.is_mixture()) {
    return "the mass-weighted density needs several fluids: for one it is the summation";
  }
  if (settings.cut_off &&
      (scene.is_mixture() || scene.colour_tension > 0 || scene.walls == WallModel::unweighted ||
       settings.density_form != DensityForm::summation ||
       any_solid([](const Solid& s) { return s.moves(); }) ||
       std::any_of(scene.emitters.begin(), scene.emitters.end(),
                   [](const Emitter& e) { return e.motion.has_value(); }))) {
    return "a cut-off speed needs one fluid, the summed density, and walls that stand still, and "
           "takes neither colour tension nor unweighted walls: it would not wake what those move";
  }
  return {};
}

}  // namespace sphbench
