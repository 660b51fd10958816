// Shao and Lo's incompressible SPH, as Ihmsen et al. 2014 state it in section 5.2.2.

#include "solvers/pressure/pressure_system.hpp"
#include "solvers/pressure/source_term.hpp"
#include "solvers/schemes/solver.hpp"
#include "solvers/setup/lattice.hpp"
#include "solvers/stepping/time_step.hpp"

namespace sphbench {
namespace {

// From here on the pairs' coefficients take the place of their weights. That saves a quarter of
// the memory, and costs a second density pass.
constexpr std::size_t frugal_particles = 1'000'000;

/// The diagonal inside a lattice, for a step of one second.
double bulk_laplacian(const Conventions& c) {
  return 2 * c.mass / c.rest_density * lattice_sum(c, c.spacing, [&](double r) {
           return r > 0 ? r * scalar::kernel_slope(c, r) / (r * r + c.support * c.support / 100)
                        : 0;
         });
}

template <class Real>
class Isph final : public Solver<Real> {
 public:
  Isph(Dynamics<Real>& dynamics, const SolverSettings& settings)
      : dynamics_(dynamics),
        fluid_(dynamics.fluid),
        rule_(fluid_.scene, settings, 0.15, dynamics.plan),
        stopping_(StoppingRule::from(settings, 2)),
        system_(dynamics, settings, PressureOperator::approximate),
        source_(dynamics, settings.source_term.value_or(SourceTerm::position)),
        edge_(settings.isph_edge_term ? 1 : 0) {
    dynamics.plan.compliance =
        system_.compliance(rule_.next(0), stopping_, bulk_laplacian(fluid_.scene.conventions));
  }

  StepResult step() override {
    const auto dt = static_cast<Real>(rule_.next(dynamics_.max_speed()));
    dynamics_.compute_non_pressure_acceleration();
    dynamics_.accelerate(dt);
    const Convergence convergence = solve_pressure(dt);
    dynamics_.integrate(dt);
    return {dt, convergence};
  }

 private:
  Convergence solve_pressure(Real dt) {
    const ScopedTimer timer(fluid_.times.pressure);
    // (18): the source term comes from positions, where IISPH's comes from velocities.
    source_.predict(dt, system_.advected_density);
    // A body answers each sweep, with passes of its own.
    const bool is_frugal = fluid_.population() >= frugal_particles && dynamics_.poses().empty();
    // (17) and (19).
    fluid_.run(IsphDiagonal<Real>{fluid_.density.data(), dt, system_.diagonal.data(), edge_,
                                  fluid_.scene.walls == WallModel::extrapolated, is_frugal});
    system_.limit_diagonal(dt);
    system_.warm_start(fluid_.pressure);
    const Convergence convergence =
        system_.solve(fluid_.pressure, dt, stopping_, [&](const Relaxation<Real>& relaxation) {
          return fluid_.run(IsphJacobi<Real>{fluid_.density.data(), dt, relaxation});
        });
    if (is_frugal) fluid_.neighbourhood().run(Density<Real>{system_.advected_density.data()});
    // (2).
    dynamics_.compute_pressure_acceleration(fluid_.pressure, fluid_.density);
    return convergence;
  }

  Dynamics<Real>& dynamics_;
  Fluid<Real>& fluid_;
  TimeStepRule rule_;
  StoppingRule stopping_;
  PressureSystem<Real> system_;
  DensityPredictor<Real> source_;
  Real edge_;
};

}  // namespace

extern constinit const SolverFactories isph = factories_of<Isph>();

}  // namespace sphbench
