#pragma once

#include "solvers/pressure/diagonal.hpp"
#include "solvers/pressure/stopping_rule.hpp"
#include "solvers/stepping/dynamics.hpp"

namespace sphbench {

/// Ihmsen 3.2: IISPH's system by conjugate gradients with a diagonal preconditioner. The operator
/// takes every density as the rest density, which makes it symmetric. Nothing is clamped, so the
/// density deficit at a free surface gets a negative pressure.
template <class Real>
class ConjugateGradients {
 public:
  explicit ConjugateGradients(Dynamics<Real>& dynamics)
      : dynamics_(dynamics), fluid_(dynamics.fluid) {
    Fields<Real>& fields = fluid_.fields;
    fields.add_scratch("rest-density", rest_density_,
                       {.fill = fluid_.scene.conventions.rest_density});
    fields.add_scratch("zeros", zeros_);
    fields.add_scratch("cg-diagonal", diagonal_);
    fields.add_scratch("cg-excess", excess_);
    fields.add_scratch("cg-direction", direction_);
    fields.add_scratch("cg-product", product_);
  }

  /// Improves `pressure`, and leaves its force in the fluid's acceleration.
  Convergence solve(Field<Real>& pressure, const Field<Real>& advected_density, Real dt,
                    const StoppingRule& rule, bool clamp_result) {
    Real* const p = pressure.data();
    Real* const excess = excess_.data();
    Real* const direction = direction_.data();
    const Real* const product = product_.data();
    const auto rho_0 = static_cast<Real>(fluid_.scene.conventions.rest_density);
    // -A is the positive definite one, and its residual is the excess density.
    const auto preconditioned = [excess, a = diagonal_.data()](std::size_t i) {
      return a[i] < 0 ? -excess[i] / a[i] : 0;
    };
    compute_diagonal(fluid_, rest_density_, dt, diagonal_);
    apply(pressure, dt);
    fluid_.for_each([=, advected = advected_density.data()](std::size_t i) {
      excess[i] = (advected[i] - rho_0) + product[i];
      direction[i] = 0;
    });
    std::optional<Convergence> done;
    double last_size = 0;
    for (int iteration = 1; !done; ++iteration) {
      const double size = sum([=](std::size_t i) { return excess[i] * preconditioned(i); });
      const Real beta = ratio(size, last_size);
      last_size = size;
      fluid_.for_each(
          [=](std::size_t i) { direction[i] = preconditioned(i) + beta * direction[i]; });
      apply(direction_, dt);
      const Real alpha =
          ratio(size, sum([=](std::size_t i) { return -direction[i] * product[i]; }));
      const Tally compression = fluid_.tally([=](std::size_t i) {
        p[i] += alpha * direction[i];
        excess[i] += alpha * product[i];
        return std::max<Real>(excess[i] / rho_0, 0);
      });
      done = rule.verdict(iteration, compression, fluid_.population(), dynamics_.solve_errors);
    }
    if (clamp_result) {
      fluid_.for_each([=](std::size_t i) { p[i] = std::max<Real>(p[i], 0); });
    }
    dynamics_.compute_pressure_acceleration(pressure, rest_density_);
    return *done;
  }

 private:
  /// product = A field
  void apply(const Field<Real>& field, Real dt) {
    dynamics_.compute_pressure_acceleration(field, rest_density_);
    fluid_.run(
        AdvectedDensity<Real>{fluid_.acceleration.read(), zeros_.data(), dt * dt, product_.data()});
  }

  template <class Summand>
  double sum(const Summand& term) {
    return fluid_.tally(term).sum;
  }

  /// Zero at the start, and once nothing is left to solve.
  static Real ratio(double above, double below) {
    return below > 0 ? static_cast<Real>(above / below) : 0;
  }

  Dynamics<Real>& dynamics_;
  Fluid<Real>& fluid_;
  Field<Real> rest_density_, zeros_, diagonal_, excess_, direction_, product_;
};

}  // namespace sphbench
