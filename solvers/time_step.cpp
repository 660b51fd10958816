#include "solvers/time_step.hpp"

#include <algorithm>

#include "solvers/matter/matter.hpp"

namespace sphbench {
namespace {

/// Explicit viscosity is stable up to about h^2 / (8 nu), h being the smoothing length (Morris).
double viscous_limit(const Scene& scene) {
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

}  // namespace

TimeStepRule::TimeStepRule(const Scene& scene, const SolverSettings& settings,
                           double spacings_per_step)
    : fixed_dt_(settings.fixed_dt),
      travel_(settings.cfl * scene.conventions.spacing),
      min_dt_(settings.min_dt),
      max_dt_(settings.max_dt.value_or(
          std::min({spacings_per_step * scene.conventions.spacing / scene.flow_speed,
                    viscous_limit(scene), scene.max_dt, matter_step_limit(scene)}))) {}

double TimeStepRule::next(double max_speed, double own_limit) const {
  if (fixed_dt_) return *fixed_dt_;
  return std::max(min_dt_, std::min({max_dt_, own_limit, travel_ / max_speed}));
}

}  // namespace sphbench
