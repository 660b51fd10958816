#pragma once

#include "solvers/fluid.hpp"
#include "solvers/stopping_rule.hpp"

namespace sphbench {

/// A p = rho_0 - rho_adv with p >= 0: the problem that IISPH, ISPH and DFSPH each set up.
template <class Real>
class PressureSystem {
 public:
  PressureSystem(Fluid<Real>& fluid, const SolverSettings& settings);

  /// The solver fills these in before each solve.
  Field<Real> advected_density, diagonal;

  /// Improves `pressure` until the rule is met. sweep(relaxation) applies A and relaxes once.
  template <class Sweep>
  Convergence solve(Field<Real>& pressure, const StoppingRule& rule, const Sweep& sweep) {
    return rule.repeat(fluid_.size(), [&] {
      const Tally compression = sweep(Relaxation<Real>{advected_density.data(), diagonal.data(),
                                                       omega_, pressure.data(), next_.data()});
      pressure.swap(next_);
      return compression;
    });
  }

  /// solve() with IISPH's operator. Leaves the pressure force in the fluid's acceleration.
  Convergence project(Field<Real>& pressure, Real dt, const StoppingRule& rule);

 private:
  Fluid<Real>& fluid_;
  Real omega_;
  Field<Real> next_;
};

}  // namespace sphbench
