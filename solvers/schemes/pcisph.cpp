// Solenthaler's thesis, chapter 3: predictive-corrective incompressible SPH.

#include "solvers/schemes/pcisph.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/scalar/smoothing.hpp"
#include "solvers/pressure/diagonal.hpp"
#include "solvers/pressure/pressure_update.hpp"
#include "solvers/pressure/stopping_rule.hpp"
#include "solvers/schemes/solver.hpp"
#include "solvers/setup/lattice.hpp"
#include "solvers/stepping/time_step.hpp"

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
  Pcisph(Dynamics<Real>& dynamics, const SolverSettings& settings)
      : dynamics_(dynamics),
        fluid_(dynamics.fluid),
        rule_(fluid_.scene, settings, 0.15, dynamics.plan),
        stopping_(StoppingRule::from(settings, 3)),
        delta_dt_squared_(pcisph_delta(fluid_.scene.conventions, 1) *
                          wide_support_factor(fluid_.scene.conventions)),
        corrects_kernel_(settings.corrected_kernel),
        limits_gain_(settings.evolved_density || fluid_.scene.walls == WallModel::unweighted) {
    dynamics.plan.compliance =
        std::pow(rule_.next(0), 2) / (delta_dt_squared_ * stopping_.min_iterations);
    Fields<Real>& fields = fluid_.fields;
    fields.add_scratch("predicted-position", predicted_position_, {.is_position = true});
    fields.add_scratch("predicted-density", predicted_density_);
    fields.add_scratch("rest-density", rest_density_,
                       {.fill = fluid_.scene.conventions.rest_density});
    if (corrects_kernel_) fields.add_scratch("kernel-correction", correction_);
    if (!fluid_.scene.is_mixture() && !limits_gain_) return;
    fields.add_scratch("inertia", inertia_);
    fields.add_scratch("diagonal", diagonal_);
  }

  // Algorithm 2.
  StepResult step() override {
    const auto dt = static_cast<Real>(rule_.next(dynamics_.max_speed()));
    dynamics_.compute_non_pressure_acceleration();
    dynamics_.accelerate(dt);
    const Convergence convergence = correct_density(dt);
    dynamics_.integrate(dt);
    return {dt, convergence};
  }

 private:
  Convergence correct_density(Real dt) {
    const ScopedTimer timer(fluid_.times.pressure);
    dynamics_.restart_pressure(fluid_.pressure, 0);
    dynamics_.advect_positions(dt, predicted_position_);
    if (corrects_kernel_)
      fluid_.run(KernelCorrection<Real>{fluid_.density.data(), correction_.data()});
    if (!inertia_.empty()) limits_gain_ ? limit_gain(dt) : compute_inertia();
    const StoppingRule rule = stopping_.with_at_least(dynamics_.least_iterations);
    for (int iteration = 1;; ++iteration) {
      const Tally compression = predict_density(dt);
      const auto delta = static_cast<Real>(delta_dt_squared_ / (dt * dt));
      update_pressure(delta);
      dynamics_.tell_terms(&Term<Real>::yield_to_pressure,
                           PressureUpdate<Real>{fluid_.pressure, rest_density_, dt, delta,
                                                inertia_.empty() ? nullptr : inertia_.data()});
      fluid_.trace("pressure", fluid_.pressure.data());
      dynamics_.clamp_near_surface(fluid_.pressure);
      // At the rest density, as (3.3) assumes in deriving delta.
      dynamics_.compute_pressure_acceleration(fluid_.pressure, rest_density_);
      const auto done =
          rule.verdict(iteration, compression, fluid_.population(), dynamics_.solve_errors);
      if (done) return *done;
      dynamics_.predict_positions(dt, predicted_position_);
    }
  }

  Tally predict_density(Real dt) {
    const Tally compression =
        dynamics_.predict_density(predicted_position_, dt, predicted_density_);
    if (!corrects_kernel_) return compression;
    // Nie (10). A factor under 1 would hide a lone particle's compression.
    fluid_.for_each([rho = predicted_density_.data(), alpha = correction_.data()](std::size_t i) {
      rho[i] *= std::max<Real>(alpha[i], 1);
    });
    return fluid_.compression_of(predicted_density_);
  }

  // (3.8) and (3.9), clamped so that the free surface does not pull.
  void update_pressure(Real delta) {
    if (!inertia_.empty()) weigh_excess();
    fluid_.for_each(
        [delta, least = dynamics_.least_pressure, p = fluid_.pressure.data(),
         rho = predicted_density_.data(),
         rho_0 = static_cast<Real>(fluid_.scene.conventions.rest_density)](std::size_t i) {
          p[i] = std::max<Real>(p[i] + delta * (rho[i] - rho_0), least);
        });
  }

  /// With several fluids: how much less pressure than among the heaviest each particle needs.
  void compute_inertia() {
    fluid_.run(IisphDiagonal<Real>{fluid_.density.data(), 1, inertia_.data()});
    compute_diagonal(fluid_, fluid_.density, Real{1}, diagonal_);
    fluid_.for_each([equal = inertia_.data(), mixed = diagonal_.data(),
                     ratio = fluid_.mass_ratio.data()](std::size_t i) {
      equal[i] = mixed[i] < 0 ? equal[i] / mixed[i] : ratio[i];
    });
  }

  /// An evolved density gives spray a pressure too. Its one-sided neighbours move it further than
  /// bulk fluid, and with the bulk's delta the iteration would diverge in a corner. So it would
  /// beside unweighted walls that are densely sampled.
  void limit_gain(Real dt) {
    compute_diagonal(fluid_, fluid_.density, dt, diagonal_);
    const auto bulk = static_cast<Real>(-0.5 / pcisph_delta(fluid_.scene.conventions, dt));
    fluid_.for_each([bulk, weight = inertia_.data(), a = diagonal_.data(),
                     ratio = fluid_.mass_ratios()](std::size_t i) {
      weight[i] = bulk / std::min(a[i], ratio != nullptr ? bulk / ratio[i] : bulk);
    });
  }

  /// Scales each density's distance from the rest density, which the one delta then suits.
  void weigh_excess() {
    const auto rho_0 = static_cast<Real>(fluid_.scene.conventions.rest_density);
    fluid_.for_each([rho_0, rho = predicted_density_.data(), inertia = inertia_.data()](
                        std::size_t i) { rho[i] = rho_0 + inertia[i] * (rho[i] - rho_0); });
  }

  Dynamics<Real>& dynamics_;
  Fluid<Real>& fluid_;
  TimeStepRule rule_;
  StoppingRule stopping_;
  double delta_dt_squared_;
  bool corrects_kernel_, limits_gain_;
  VectorField<Real> predicted_position_;
  Field<Real> predicted_density_, rest_density_, correction_, inertia_, diagonal_;
};

}  // namespace

extern constinit const SolverFactories pcisph = factories_of<Pcisph>();

}  // namespace sphbench
