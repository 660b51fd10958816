// Ihmsen, Cornelis, Solenthaler, Horvath and Teschner 2014: Implicit incompressible SPH.

#include "solvers/pressure/conjugate_gradients.hpp"
#include "solvers/pressure/diagonal.hpp"
#include "solvers/pressure/pressure_system.hpp"
#include "solvers/pressure/source_term.hpp"
#include "solvers/schemes/solver.hpp"
#include "solvers/stepping/time_step.hpp"

namespace sphbench {
namespace {

template <class Real>
class Iisph final : public Solver<Real> {
 public:
  Iisph(Dynamics<Real>& dynamics, const SolverSettings& settings)
      : dynamics_(dynamics),
        fluid_(dynamics.fluid),
        rule_(fluid_.scene, settings, settings.evolved_density ? evolved_spacings_per_step : 0.3,
              dynamics.plan),
        stopping_(StoppingRule::from(settings, 2)),
        system_(dynamics, settings),
        source_(dynamics, settings.source_term.value_or(SourceTerm::velocity)),
        clamp_cg_(settings.clamp_cg) {
    if (settings.pressure_solve == PressureSolve::cg) cg_.emplace(dynamics);
    dynamics.plan.compliance = system_.compliance(rule_.next(0), stopping_);
  }

  // Algorithm 1.
  StepResult step() override {
    const auto dt = static_cast<Real>(rule_.next(dynamics_.max_speed()));
    dynamics_.compute_non_pressure_acceleration();
    dynamics_.accelerate(dt);
    const Convergence convergence = solve_pressure(dt);
    dynamics_.integrate(dt);
    return {dt, convergence};
  }

  void restore() override { system_.forget(); }
  void keep(const Archive& archive) override { system_.keep(archive); }

 private:
  Convergence solve_pressure(Real dt) {
    const ScopedTimer timer(fluid_.times.pressure);
    source_.predict(dt, system_.advected_density);
    system_.warm_start(fluid_.pressure);
    if (cg_) return cg_->solve(fluid_.pressure, system_.advected_density, dt, stopping_, clamp_cg_);
    compute_diagonal(fluid_, fluid_.density, dt, system_.diagonal);
    system_.limit_diagonal(dt);
    return system_.project(fluid_.pressure, dt,
                           stopping_.with_at_least(dynamics_.least_iterations));
  }

  Dynamics<Real>& dynamics_;
  Fluid<Real>& fluid_;
  TimeStepRule rule_;
  StoppingRule stopping_;
  PressureSystem<Real> system_;
  DensityPredictor<Real> source_;
  std::optional<ConjugateGradients<Real>> cg_;
  bool clamp_cg_;
};

}  // namespace

extern constinit const SolverFactories iisph = factories_of<Iisph>();

}  // namespace sphbench
