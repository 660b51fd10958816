// Solenthaler's thesis, chapter 3: predictive-corrective incompressible SPH.

#include "solvers/pcisph.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/scalar/smoothing.hpp"
#include "solvers/lattice.hpp"
#include "solvers/solver.hpp"
#include "solvers/stopping_rule.hpp"
#include "solvers/time_step.hpp"

namespace sphbench {

// Solenthaler (3.7), for a particle inside a lattice at rest density, where the gradients sum to
// zero.
double pcisph_delta(const Conventions& conventions, double dt) {
  const double spacing =
      std::pow(conventions.mass / conventions.rest_density, 1.0 / conventions.dim);
  const double gradient_squares = lattice_sum(conventions, spacing, [&](double r) {
    return r > 0 ? std::pow(scalar::kernel_slope(conventions, r), 2) : 0;
  });
  const double beta = 2 * std::pow(dt * conventions.mass / conventions.rest_density, 2);
  return 1 / (beta * gradient_squares);
}

namespace {

template <class Real>
class Pcisph final : public Solver<Real> {
 public:
  Pcisph(Fluid<Real>& fluid, const SolverSettings& settings)
      : fluid_(fluid),
        rule_(fluid.scene, settings, 0.15),
        stopping_(StoppingRule::from(settings, 3)),
        delta_dt_squared_(pcisph_delta(fluid.scene.conventions, 1) *
                          wide_support_factor(fluid.scene.conventions)),
        predicted_position_(fluid.size()),
        predicted_density_(fluid.size()),
        rest_density_(fluid.size(), static_cast<Real>(fluid.scene.conventions.rest_density)) {}

  // Algorithm 2.
  StepResult step() override {
    const auto dt = static_cast<Real>(rule_.next(fluid_.max_speed()));
    fluid_.compute_non_pressure_acceleration();
    fluid_.accelerate(dt);
    const Convergence convergence = correct_density(dt);
    fluid_.integrate(dt);
    return {dt, convergence};
  }

 private:
  Convergence correct_density(Real dt) {
    const ScopedTimer timer(fluid_.times.pressure);
    fluid_.scale(fluid_.pressure, 0);
    fluid_.advect_positions(dt, predicted_position_);
    for (int iteration = 1;; ++iteration) {
      const Tally compression =
          fluid_.run(PredictedDensity<Real>{predicted_position_.read(), predicted_density_.data()});
      update_pressure(static_cast<Real>(delta_dt_squared_ / (dt * dt)));
      // At the rest density, as (3.3) assumes in deriving delta.
      fluid_.compute_pressure_acceleration(fluid_.pressure, rest_density_);
      const auto done =
          stopping_.verdict(iteration, compression, fluid_.size(), fluid_.solve_errors);
      if (done) return *done;
      fluid_.predict_positions(dt, predicted_position_);
    }
  }

  // (3.8) and (3.9), clamped so that the free surface does not pull.
  void update_pressure(Real delta) {
    fluid_.team.for_each_particle(
        fluid_.size(),
        [delta, p = fluid_.pressure.data(), rho = predicted_density_.data(),
         rho_0 = static_cast<Real>(fluid_.scene.conventions.rest_density)](std::size_t i) {
          p[i] = std::max<Real>(p[i] + delta * (rho[i] - rho_0), 0);
        });
  }

  Fluid<Real>& fluid_;
  TimeStepRule rule_;
  StoppingRule stopping_;
  double delta_dt_squared_;
  VectorField<Real> predicted_position_;
  Field<Real> predicted_density_, rest_density_;
};

}  // namespace

extern constinit const SolverFactories pcisph = factories_of<Pcisph>();

}  // namespace sphbench
