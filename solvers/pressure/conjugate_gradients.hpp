#pragma once

#include "solvers/pressure/stopping_rule.hpp"
#include "solvers/state/fluid.hpp"

namespace sphbench {

/// Ihmsen 3.2: IISPH's system by conjugate gradients with a diagonal preconditioner. The operator
/// takes every density as the rest density, which makes it symmetric. Nothing is clamped, so the
/// density deficit at a free surface gets a negative pressure.
template <class Real>
class ConjugateGradients {
 public:
  explicit ConjugateGradients(Fluid<Real>& fluid) : fluid_(fluid) {
    fluid.keep_sized(rest_density_, static_cast<Real>(fluid.scene.conventions.rest_density));
    for (Field<Real>* field : {&zeros_, &diagonal_, &excess_, &direction_, &product_}) {
      fluid.keep_sized(*field);
    }
  }

  /// Improves `pressure`, and leaves its force in the fluid's acceleration.
  Convergence solve(Field<Real>& pressure, const Field<Real>& advected_density, Real dt,
                    const StoppingRule& rule, bool clamp_result) {
    const std::size_t count = fluid_.size();
    Team& team = fluid_.team;
    Real* const p = pressure.data();
    Real* const excess = excess_.data();
    Real* const direction = direction_.data();
    const Real* const product = product_.data();
    const auto rho_0 = static_cast<Real>(fluid_.scene.conventions.rest_density);
    // -A is the positive definite one, and its residual is the excess density.
    const auto preconditioned = [excess, a = diagonal_.data()](std::size_t i) {
      return a[i] < 0 ? -excess[i] / a[i] : 0;
    };
    fluid_.compute_diagonal(rest_density_, dt, diagonal_);
    apply(pressure, dt);
    team.for_each_particle(count, [=, advected = advected_density.data()](std::size_t i) {
      excess[i] = (advected[i] - rho_0) + product[i];
      direction[i] = 0;
    });
    std::optional<Convergence> done;
    double last_size = 0;
    for (int iteration = 1; !done; ++iteration) {
      const double size = sum([=](std::size_t i) { return excess[i] * preconditioned(i); });
      const Real beta = ratio(size, last_size);
      last_size = size;
      team.for_each_particle(
          count, [=](std::size_t i) { direction[i] = preconditioned(i) + beta * direction[i]; });
      apply(direction_, dt);
      const Real alpha =
          ratio(size, sum([=](std::size_t i) { return -direction[i] * product[i]; }));
      const Tally compression = team.tally_particles(count, [=](std::size_t i) {
        p[i] += alpha * direction[i];
        excess[i] += alpha * product[i];
        return std::max<Real>(excess[i] / rho_0, 0);
      });
      done = rule.verdict(iteration, compression, count, fluid_.solve_errors);
    }
    if (clamp_result) {
      team.for_each_particle(count, [=](std::size_t i) { p[i] = std::max<Real>(p[i], 0); });
    }
    fluid_.compute_pressure_acceleration(pressure, rest_density_);
    return *done;
  }

 private:
  /// product = A field
  void apply(const Field<Real>& field, Real dt) {
    fluid_.compute_pressure_acceleration(field, rest_density_);
    fluid_.run(
        AdvectedDensity<Real>{fluid_.acceleration.read(), zeros_.data(), dt * dt, product_.data()});
  }

  template <class Term>
  double sum(const Term& term) {
    return fluid_.team.tally_particles(fluid_.size(), term).sum;
  }

  /// Zero at the start, and once nothing is left to solve.
  static Real ratio(double above, double below) {
    return below > 0 ? static_cast<Real>(above / below) : 0;
  }

  Fluid<Real>& fluid_;
  Field<Real> rest_density_, zeros_, diagonal_, excess_, direction_, product_;
};

}  // namespace sphbench
