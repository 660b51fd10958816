#pragma once

#include "solvers/pressure/heavy_ball.hpp"
#include "solvers/pressure/pressure_update.hpp"
#include "solvers/pressure/stopping_rule.hpp"
#include "solvers/pressure/usual_pressure.hpp"
#include "solvers/stepping/dynamics.hpp"

namespace sphbench {

/// The longest step with an evolved density. At twice this, a vortex loses 40% of its energy as its
/// lattice breaks up.
inline constexpr double evolved_spacings_per_step = 0.15;

/// Whether A is the change of density that the pressure force causes, or only resembles it.
enum class PressureOperator { exact, approximate };

/// A p = rho_0 - rho_adv with p clamped: the problem that IISPH, ISPH and DFSPH each set up.
template <class Real>
class PressureSystem {
 public:
  PressureSystem(Dynamics<Real>& dynamics, const SolverSettings& settings,
                 PressureOperator kind = PressureOperator::exact);

  /// The solver fills these in before each solve.
  Field<Real> advected_density, diagonal;

  /// Turns the last step's pressure into this step's first guess.
  void warm_start(Field<Real>& pressure);
  /// Drops what earlier steps have taught the warm start.
  void forget();
  void keep(const Archive& archive);

  /// For StepPlan. The diagonal is that of bulk fluid for a step of one second, IISPH's unless
  /// given.
  double compliance(double dt, const StoppingRule& rule,
                    std::optional<double> own_diagonal = {}) const {
    return -own_diagonal.value_or(bulk_diagonal_) * dt * dt * (1 - warm_start_) /
           (omega_ * static_cast<double>(rule.min_iterations));
  }

  /// Follows the diagonal. Only a clamped sum leaves spray without pressure. Otherwise a pair that
  /// barely touches would get any pressure to mend its density, so none counts as softer than bulk.
  void limit_diagonal(Real dt);

  /// Improves `pressure` until the rule is met. sweep(relaxation) applies A and relaxes once.
  template <class Sweep>
  Convergence solve(Field<Real>& pressure, Real dt, const StoppingRule& rule, const Sweep& sweep) {
    if (heavy_ball_) heavy_ball_->reset();
    dynamics_.remove_mean_compression(advected_density);
    double last_error = 0;
    dynamics_.clamp_near_surface(pressure);
    for (int iteration = 1;; ++iteration) {
      const Tally compression =
          sweep(Relaxation<Real>{advected_density.data(), diagonal.data(), omega_, pressure.data(),
                                 next_.data(), dynamics_.least_pressure});
      dynamics_.tell_terms(&Term<Real>::yield_to_pressure,
                           PressureUpdate<Real>{next_, fluid_.density, dt, omega_, nullptr,
                                                diagonal.data(), advected_density.data()});
      const std::optional<Convergence> done =
          rule.verdict(iteration, compression, fluid_.population(), dynamics_.solve_errors);
      const double error = rule.error(compression, fluid_.population());
      if (heavy_ball_ && done && error < rule.eta && last_error > rule.eta) {
        heavy_ball_->land(next_, (rule.eta - error) / (last_error - error));
      }
      if (heavy_ball_ && !done) {
        heavy_ball_->advance(pressure, next_, diagonal);
        heavy_ball_->remember(next_);
      } else {
        pressure.swap(next_);
      }
      dynamics_.clamp_near_surface(pressure);
      if (done && usual_ && !dynamics_.corrects_pressure) usual_->learn(*done, rule);
      if (done) return *done;
      last_error = error;
    }
  }

  /// solve() with IISPH's operator. Leaves the pressure force in the fluid's acceleration.
  Convergence project(Field<Real>& pressure, Real dt, const StoppingRule& rule);

 private:
  Dynamics<Real>& dynamics_;
  Fluid<Real>& fluid_;
  Real omega_, warm_start_;
  /// For a step of one second.
  double bulk_diagonal_;
  Field<Real> next_;
  std::optional<HeavyBall<Real>> heavy_ball_;
  std::optional<UsualPressure<Real>> usual_;
};

}  // namespace sphbench
