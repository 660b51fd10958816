#pragma once

#include <memory>

#include "solvers/schemes/solver_table.hpp"
#include "solvers/stepping/dynamics.hpp"
#include "solvers/stepping/step_result.hpp"

namespace sphbench {

/// A solver's step starts with neighbours and density in place, and ends by moving the particles.
template <class Real>
class Solver {
 public:
  Solver() = default;
  Solver(const Solver&) = delete;
  Solver& operator=(const Solver&) = delete;
  virtual ~Solver() = default;

  virtual StepResult step() = 0;
  /// Follows the terms' after_move(), before the next search.
  virtual void end_step() {}
  /// How many heavily damped steps the method takes before time starts.
  virtual int damped_start_steps() const { return 0; }
  /// Time starts, after any damped steps.
  virtual void begin() {}
  /// The fluid was put into another state.
  virtual void restore() {}
  virtual void report(Figures& /*figures*/) const {}
  /// Lists whatever a checkpoint needs besides the registered fields.
  virtual void keep(const Archive& /*archive*/) {}
};

/// The factory pair for a row of the solver table.
template <template <class> class Method>
constexpr SolverFactories factories_of() {
  constexpr auto make = []<class Real>(Dynamics<Real>& dynamics, const SolverSettings& settings) {
    return std::unique_ptr<Solver<Real>>(new Method<Real>(dynamics, settings));
  };
  return {make, make};
}

}  // namespace sphbench
