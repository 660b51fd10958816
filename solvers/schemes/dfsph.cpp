// Bender and Koschier 2015: Divergence-free SPH. Its stiffness kappa_i / rho_i is p_i / rho_i^2,
// and its factor alpha_i is -dt^2 / (rho_i a_ii), so both of its solves run on IISPH's passes.

#include <algorithm>

#include "solvers/pressure/diagonal.hpp"
#include "solvers/pressure/pressure_system.hpp"
#include "solvers/schemes/solver.hpp"
#include "solvers/stepping/time_step.hpp"

namespace sphbench {
namespace {

// Below this fraction of the rest density a particle is spray, whose approach is no compression.
constexpr double spray_density = 0.9;

template <class Real>
class Dfsph final : public Solver<Real> {
 public:
  Dfsph(Dynamics<Real>& dynamics, const SolverSettings& settings)
      : dynamics_(dynamics),
        fluid_(dynamics.fluid),
        rule_(fluid_.scene, settings, settings.evolved_density ? evolved_spacings_per_step : 0.3,
              dynamics.plan),
        density_stopping_(StoppingRule::from(settings, 2)),
        divergence_stopping_{settings.divergence_eta, StopOn::mean, 1,
                             settings.max_divergence_iterations},
        solves_divergence_(settings.divergence_solve),
        system_(dynamics, settings) {
    fluid_.fields.add_scratch("divergence-pressure", divergence_pressure_);
    dynamics.plan.compliance = system_.compliance(rule_.next(0), density_stopping_);
  }

  // The paper's loop, entered just after its neighbour search.
  StepResult step() override {
    const auto dt = static_cast<Real>(rule_.next(dynamics_.max_speed()));
    compute_factors(dt);
    const Convergence divergence =
        solves_divergence_ ? correct_divergence_error(dt) : Convergence{};
    dynamics_.compute_non_pressure_acceleration();
    dynamics_.accelerate(dt);
    const Convergence density = correct_density_error(dt);
    dynamics_.integrate(dt);
    return {dt, {density.iterations, density.capped || divergence.capped}, divergence.iterations};
  }

  void restore() override { system_.forget(); }
  void keep(const Archive& archive) override { system_.keep(archive); }

 private:
  void compute_factors(Real dt) {
    const ScopedTimer timer(fluid_.times.pressure);
    compute_diagonal(fluid_, fluid_.density, dt, system_.diagonal);
    system_.limit_diagonal(dt);
  }

  // Drives D rho / Dt to zero: the density solve, as if each particle were now at rest density.
  Convergence correct_divergence_error(Real dt) {
    const ScopedTimer timer(fluid_.times.pressure);
    dynamics_.advect_density(fluid_.density, dt, system_.advected_density);
    fluid_.for_each(
        [advected = system_.advected_density.data(), rho = fluid_.density.data(),
         p = divergence_pressure_.data(),
         rho_0 = static_cast<Real>(fluid_.scene.conventions.rest_density)](std::size_t i) {
          advected[i] += rho[i] < static_cast<Real>(spray_density) * rho_0 ? 0 : rho_0 - rho[i];
          p[i] = 0;
        });
    dynamics_.corrects_pressure = true;
    const Convergence convergence = system_.project(divergence_pressure_, dt, divergence_stopping_);
    dynamics_.corrects_pressure = false;
    dynamics_.accelerate(dt);
    return convergence;
  }

  Convergence correct_density_error(Real dt) {
    const ScopedTimer timer(fluid_.times.pressure);
    dynamics_.advect_density(fluid_.density, dt, system_.advected_density);
    system_.warm_start(fluid_.pressure);
    return system_.project(fluid_.pressure, dt,
                           density_stopping_.with_at_least(dynamics_.least_iterations));
  }

  Dynamics<Real>& dynamics_;
  Fluid<Real>& fluid_;
  TimeStepRule rule_;
  StoppingRule density_stopping_, divergence_stopping_;
  bool solves_divergence_;
  PressureSystem<Real> system_;
  Field<Real> divergence_pressure_;
};

}  // namespace

extern constinit const SolverFactories dfsph = factories_of<Dfsph>();

}  // namespace sphbench
