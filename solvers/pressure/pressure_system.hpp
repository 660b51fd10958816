#pragma once

#include "solvers/pressure/heavy_ball.hpp"
#include "solvers/pressure/stopping_rule.hpp"
#include "solvers/state/fluid.hpp"

namespace sphbench {

/// A p = rho_0 - rho_adv with p >= 0: the problem that IISPH, ISPH and DFSPH each set up.
template <class Real>
class PressureSystem {
 public:
  PressureSystem(Fluid<Real>& fluid, const SolverSettings& settings, Real momentum_lag = 2);

  /// The solver fills these in before each solve.
  Field<Real> advected_density, diagonal;

  /// Turns the last step's pressure into this step's first guess.
  void warm_start(Field<Real>& pressure);

  /// Improves `pressure` until the rule is met. sweep(relaxation) applies A and relaxes once.
  template <class Sweep>
  Convergence solve(Field<Real>& pressure, const StoppingRule& rule, const Sweep& sweep) {
    if (accelerated_) momentum_.reset(fluid_.size());
    double last_error = 0;
    for (int iteration = 1;; ++iteration) {
      const Tally compression = sweep(Relaxation<Real>{advected_density.data(), diagonal.data(),
                                                       omega_, pressure.data(), next_.data()});
      const std::optional<Convergence> done =
          rule.verdict(iteration, compression, fluid_.size(), fluid_.solve_errors);
      const double error = rule.error(compression, fluid_.size());
      if (accelerated_ && done && error < rule.eta && last_error > rule.eta) {
        momentum_.land(next_, (rule.eta - error) / (last_error - error), fluid_.team);
      }
      if (accelerated_ && !done) {
        momentum_.advance(pressure, next_, diagonal, fluid_.team);
        momentum_.keep(next_);
      } else {
        pressure.swap(next_);
      }
      if (done) return *done;
      last_error = error;
    }
  }

  /// solve() with IISPH's operator. Leaves the pressure force in the fluid's acceleration.
  Convergence project(Field<Real>& pressure, Real dt, const StoppingRule& rule);

 private:
  Fluid<Real>& fluid_;
  Real omega_;
  bool accelerated_;
  Field<Real> next_;
  Momentum<Real> momentum_;
};

}  // namespace sphbench
