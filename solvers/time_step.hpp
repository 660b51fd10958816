#pragma once

#include "solvers/scene.hpp"
#include "solvers/settings.hpp"

namespace sphbench {

/// The fixed step, or else the CFL rule of Ihmsen 5.2.1.
class TimeStepRule {
 public:
  /// Unless the settings give a longest step, it is the time in which the scene's flow speed covers
  /// `spacings_per_step`. Fluid at rest needs such a cap, since the CFL rule alone sets none.
  TimeStepRule(const Scene& scene, const SolverSettings& settings, double spacings_per_step);

  bool is_fixed() const { return fixed_dt_.has_value(); }
  /// `own_limit` is a further cap on an adaptive step.
  double next(double max_speed, double own_limit = 1e300) const;

 private:
  std::optional<double> fixed_dt_;
  double travel_, min_dt_, max_dt_;
};

}  // namespace sphbench
