#pragma once

#include <cmath>

#include "solvers/options/settings.hpp"
#include "solvers/setup/scene.hpp"

namespace sphbench {

/// What the stepper and a solver's rule for the step tell each other.
struct StepPlan {
  /// Until the next instant that a step must end on, such as a frame's.
  double time_left = 1e300;
  /// The longest step that the rule would choose by itself for the scene's flow speed.
  double longest_sound_step = 1e300;
  /// Of a compressible solver.
  double sound_speed = 1e300;
  /// The density that a pascal adds to fluid at rest, in the heaviest fluid's terms. For a solve it
  /// is what the least sweeps leave.
  double compliance = 0;
  /// The settings fixed the latest step, or raised it to their least.
  bool forced = false;
};

/// The longest step that is stable, and a few words for what sets it.
struct StepLimit {
  double dt = HUGE_VAL;
  std::string_view cause{};
};

/// The shortest of the terms' limits.
StepLimit stable_step(const Scene& scene);

/// A notice if that limit makes the run very long; else empty.
std::string notice_of_short_steps(const Scene& scene);

/// The fixed step, or else the CFL rule of Ihmsen 5.2.1.
class TimeStepRule {
 public:
  /// Unless the settings give a longest step, it is the time in which the scene's flow speed covers
  /// `spacings_per_step`. Fluid at rest needs such a cap, since the CFL rule alone sets none.
  TimeStepRule(const Scene& scene, const SolverSettings& settings, double spacings_per_step,
               StepPlan& plan);

  bool is_fixed() const { return fixed_dt_.has_value(); }
  /// `own_limit` is a further cap on an adaptive step.
  double next(double max_speed, double own_limit = 1e300) const;

 private:
  StepPlan& plan_;
  std::optional<double> fixed_dt_;
  double travel_, min_dt_, max_dt_, stable_dt_;
  bool is_density_evolved_;
};

/// `dt`, or near the stop an equal share of the time that is left.
double step_towards_stop(double dt, double time_left, bool is_density_evolved = false);

}  // namespace sphbench
