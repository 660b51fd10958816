// Solenthaler's thesis, chapter 3: predictive-corrective incompressible SPH.

#include "solvers/schemes/pcisph.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/scalar/smoothing.hpp"
#include "solvers/pressure/stopping_rule.hpp"
#include "solvers/schemes/solver.hpp"
#include "solvers/setup/lattice.hpp"
#include "solvers/stepping/time_step.hpp"
#include "solvers/terms/mixture.hpp"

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
        rule_(fluid.scene, settings, 0.15, fluid.plan),
        stopping_(StoppingRule::from(settings, 3)),
        delta_dt_squared_(pcisph_delta(fluid.scene.conventions, 1) *
                          wide_support_factor(fluid.scene.conventions)),
        corrects_kernel_(settings.corrected_kernel) {
    fluid.keep_sized(predicted_position_);
    fluid.keep_sized(predicted_density_);
    fluid.keep_sized(rest_density_, static_cast<Real>(fluid.scene.conventions.rest_density));
    if (corrects_kernel_) fluid.keep_sized(correction_);
  }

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
    if (corrects_kernel_)
      fluid_.run(KernelCorrection<Real>{fluid_.density.data(), correction_.data()});
    if (fluid_.mixture) fluid_.mixture->compute_inertia();
    for (int iteration = 1;; ++iteration) {
      const Tally compression = predict_density(dt);
      update_pressure(static_cast<Real>(delta_dt_squared_ / (dt * dt)));
      fluid_.trace_field("pressure", fluid_.pressure);
      // At the rest density, as (3.3) assumes in deriving delta.
      fluid_.compute_pressure_acceleration(fluid_.pressure, rest_density_);
      const auto done =
          stopping_.verdict(iteration, compression, fluid_.size(), fluid_.solve_errors);
      if (done) return *done;
      fluid_.predict_positions(dt, predicted_position_);
    }
  }

  Tally predict_density(Real dt) {
    const Tally compression = fluid_.predict_density(predicted_position_, dt, predicted_density_);
    if (!corrects_kernel_) return compression;
    // Nie (10). A factor under 1 would hide a lone particle's compression.
    fluid_.team.for_each_particle(fluid_.size(),
                                  [rho = predicted_density_.data(), alpha = correction_.data()](
                                      std::size_t i) { rho[i] *= std::max<Real>(alpha[i], 1); });
    return fluid_.compression_of(predicted_density_);
  }

  // (3.8) and (3.9), clamped so that the free surface does not pull.
  void update_pressure(Real delta) {
    if (fluid_.mixture) fluid_.mixture->weigh_excess(predicted_density_);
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
  bool corrects_kernel_;
  VectorField<Real> predicted_position_;
  Field<Real> predicted_density_, rest_density_, correction_;
};

}  // namespace

extern constinit const SolverFactories pcisph = factories_of<Pcisph>();

}  // namespace sphbench
