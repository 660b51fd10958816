// Ihmsen, Cornelis, Solenthaler, Horvath and Teschner 2014: Implicit incompressible SPH.

#include "solvers/pressure_system.hpp"
#include "solvers/solver.hpp"
#include "solvers/time_step.hpp"

namespace sphbench {
namespace {

template <class Real>
class Iisph final : public Solver<Real> {
 public:
  Iisph(Fluid<Real>& fluid, const SolverSettings& settings)
      : fluid_(fluid),
        rule_(fluid.scene, settings, 0.3),
        stopping_(StoppingRule::from(settings, 2)),
        system_(fluid, settings) {}

  // Algorithm 1.
  StepResult step() override {
    const auto dt = static_cast<Real>(rule_.next(fluid_.max_speed()));
    fluid_.compute_non_pressure_acceleration();
    fluid_.accelerate(dt);
    const Convergence convergence = solve_pressure(dt);
    fluid_.integrate(dt);
    return {dt, convergence};
  }

 private:
  Convergence solve_pressure(Real dt) {
    const ScopedTimer timer(fluid_.times.pressure);
    fluid_.run(AdvectedDensity<Real>{fluid_.velocity.read(), fluid_.density.data(), dt,
                                     system_.advected_density.data()});
    fluid_.run(IisphDiagonal<Real>{fluid_.density.data(), dt, system_.diagonal.data()});
    system_.warm_start(fluid_.pressure);
    return system_.project(fluid_.pressure, dt, stopping_);
  }

  Fluid<Real>& fluid_;
  TimeStepRule rule_;
  StoppingRule stopping_;
  PressureSystem<Real> system_;
};

}  // namespace

extern constinit const SolverFactories iisph = factories_of<Iisph>();

}  // namespace sphbench
