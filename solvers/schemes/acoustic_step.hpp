#pragma once

#include <algorithm>
#include <cmath>

#include "solvers/stepping/dynamics.hpp"
#include "solvers/stepping/time_step.hpp"

namespace sphbench {

/// Goswami and Pajarola's eta for a stiffness k = c^2. Their table 1 gives 1.5, 1.9 and 2.2 at 500,
/// 1000 and 2000; their text ends the curve at 2.5.
inline double goswami_step_factor(double k) {
  const double octaves = std::log2(k / 1000);
  return std::clamp(1.9 + (octaves < 0 ? 0.4 : 0.3) * octaves, 1.0, 2.5);
}

/// WCSPH's time step, which sound limits.
template <class Real>
class AcousticStep {
 public:
  AcousticStep(Dynamics<Real>& dynamics, const SolverSettings& settings, double sound_speed)
      : dynamics_(dynamics),
        fluid_(dynamics.fluid),
        kind_(settings.step_rule),
        rule_(fluid_.scene, settings, kind_ == StepRule::becker ? 0.4 : 1e300, dynamics.plan),
        // All fluids have one stiffness, so sound is fastest in the lightest.
        c_(sound_speed / std::sqrt(fluid_.scene.least_mass_ratio())),
        factor_(settings.step_factor.value_or(goswami_step_factor(c_ * c_))) {
    dynamics.plan.longest_sound_step =
        std::min(dynamics.plan.longest_sound_step, 0.2 * fluid_.scene.conventions.support / c_);
    dynamics.plan.sound_speed = c_;
    dynamics.plan.compliance = 1 / (sound_speed * sound_speed);
  }

  /// Follows the non-pressure forces.
  double next() {
    if (rule_.is_fixed()) return rule_.next(0);
    return kind_ == StepRule::becker ? rule_.next(dynamics_.max_speed(), becker())
                                     : rule_.next(0, goswami());
  }

  /// Follows the pressure force, for the next step's F_max.
  void note_pressure_force() {
    if (kind_ != StepRule::goswami) return;
    const auto square = [a = fluid_.acceleration.read(),
                         g = fluid_.scene.gravity.template as<Real>()](std::size_t i) {
      return dot(a[i] + g, a[i] + g);
    };
    const auto if_awake = [square, awake = fluid_.awake.data()](std::size_t i) {
      return square(i) * awake[i];
    };
    max_force_ =
        std::sqrt(fluid_.awake.empty() ? fluid_.tally(square).max : fluid_.tally(if_awake).max);
  }

  void reset_counts() { steps_ = long_steps_ = 0; }

  void report(Figures& figures) const {
    if (kind_ == StepRule::goswami) figures["long-steps"] = long_steps_ / std::max(steps_, 1.0);
  }

  void keep(const Archive& archive) {
    archive("max-force", max_force_);
    archive("steps", steps_);
    archive("long-steps", long_steps_);
  }

 private:
  // Becker (18), with the square root that its units need. His h is half the support.
  double becker() {
    const Scene& scene = fluid_.scene;
    const double h = scene.conventions.support / 2;
    const double alpha =
        scene.viscosity.model == ViscosityModel::artificial ? scene.viscosity.coefficient : 0;
    return std::min(0.25 * std::sqrt(h / fluid_.longest(fluid_.acceleration)),
                    0.4 * h / (c_ * (1 + 0.6 * alpha)));
  }

  // Goswami (11), and with his rule, algorithm 1.
  double goswami() {
    constexpr double alpha = 0.4;
    const double h = fluid_.scene.conventions.support;
    const bool is_calm = kind_ == StepRule::goswami &&
                         dynamics_.max_speed() + std::sqrt(h * max_force_) < alpha * c_;
    ++steps_;
    long_steps_ += is_calm ? 1 : 0;
    return (is_calm ? factor_ : 1) * alpha * h / c_;
  }

  Dynamics<Real>& dynamics_;
  Fluid<Real>& fluid_;
  StepRule kind_;
  TimeStepRule rule_;
  double c_, factor_;
  double max_force_ = 0, steps_ = 0, long_steps_ = 0;
};

}  // namespace sphbench
