#include "solvers/stepping/time_step.hpp"

#include <algorithm>
#include <cmath>
#include <sstream>

#include "solvers/matter/matter.hpp"

namespace sphbench {
namespace {

// A short step would turn the standing density error into a large velocity. Shared among this
// many, no step shrinks by over an eighth.
constexpr double sharing_steps = 8;
// Minutes even for a small scene.
constexpr double notable_steps = 1e5;

}  // namespace

double viscous_step_limit(const Scene& scene) {
  const double h = scene.conventions.support / 2;
  double nu = scene.viscosity.coefficient;
  if (scene.viscosity.model == ViscosityModel::artificial) {
    nu *= h * scene.nominal_sound_speed() / (2 * (scene.conventions.dim + 2));
  }
  if (scene.is_mixture()) {
    // A light particle among viscous heavy ones is braked the hardest.
    const auto most = [](const Material& m) {
      return std::max(m.viscosity, m.solid ? m.solid->viscosity : 0);
    };
    nu = 0;
    for (const Material& own : scene.materials) {
      for (const Material& other : scene.materials) {
        nu = std::max(nu, (most(own) + most(other) * other.density / own.density) / 2);
      }
    }
  }
  return h * h / (8 * nu);
}

std::string notice_of_short_steps(const Scene& scene) {
  const double viscous = viscous_step_limit(scene);
  const double dt = std::min(viscous, matter_step_limit(scene));
  // The flow alone would ask WCSPH for steps of about this length.
  const double acoustic = 0.4 * scene.conventions.spacing / scene.nominal_sound_speed();
  if (scene.duration / dt < notable_steps || dt > acoustic) return "";
  std::ostringstream text;
  text.precision(3);
  text << (dt == viscous ? "the viscosity" : "the solid's stiffness, or the heat's diffusion,")
       << " limits the step to " << dt << " s, so the scene's " << scene.duration << " s take "
       << std::llround(std::min(scene.duration / dt, 1e18))
       << " steps; a wider spacing allows longer ones";
  return text.str();
}

double step_towards_stop(double dt, double time_left) {
  // The slack absorbs the rounding of earlier steps to floats.
  const double steps = std::max(std::ceil(time_left / dt - 1e-4), 1.0);
  return steps > sharing_steps ? dt : time_left / steps;
}

TimeStepRule::TimeStepRule(const Scene& scene, const SolverSettings& settings,
                           double spacings_per_step, StepPlan& plan)
    : plan_(plan),
      fixed_dt_(settings.fixed_dt),
      travel_(settings.cfl * scene.conventions.spacing),
      min_dt_(settings.min_dt),
      stable_dt_(std::min(viscous_step_limit(scene), matter_step_limit(scene))) {
  plan.longest_sound_step =
      std::min(spacings_per_step * scene.conventions.spacing / scene.flow_speed, scene.max_dt);
  max_dt_ = settings.max_dt.value_or(plan.longest_sound_step);
}

double TimeStepRule::next(double max_speed, double own_limit) const {
  const double wanted = std::min(max_dt_, travel_ / max_speed);
  const double stable = std::min(stable_dt_, own_limit);
  plan_.forced = fixed_dt_ || std::min(min_dt_, stable) > wanted;
  if (fixed_dt_) return *fixed_dt_;
  return step_towards_stop(std::min(std::max(min_dt_, wanted), stable), plan_.time_left);
}

}  // namespace sphbench
