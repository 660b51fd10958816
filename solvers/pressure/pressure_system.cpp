#include "solvers/pressure/pressure_system.hpp"

#include "solvers/setup/lattice.hpp"

namespace sphbench {
namespace {

// Ihmsen 3.1.1. More saves sweeps, but the pressure then lags the compression by over a step, and
// deep water starts to bounce.
constexpr double warm_start_factor = 0.5;

constexpr double published_relaxation = 0.5;

}  // namespace

template <class Real>
PressureSystem<Real>::PressureSystem(Dynamics<Real>& dynamics, const SolverSettings& settings,
                                     Real heavy_ball_lag)
    : dynamics_(dynamics),
      fluid_(dynamics.fluid),
      omega_(static_cast<Real>(settings.relaxation.value_or(
          published_relaxation * wide_support_factor(fluid_.scene.conventions)))) {
  fluid_.fields.add_scratch("advected-density", advected_density);
  fluid_.fields.add_scratch("diagonal", diagonal);
  fluid_.fields.add_scratch("next-pressure", next_);
  if (settings.pressure_solve == PressureSolve::accelerated)
    heavy_ball_.emplace(fluid_, heavy_ball_lag, dynamics.least_pressure);
}

template <class Real>
void PressureSystem<Real>::warm_start(Field<Real>& pressure) {
  dynamics_.restart_pressure(pressure, static_cast<Real>(warm_start_factor));
}

template <class Real>
Convergence PressureSystem<Real>::project(Field<Real>& pressure, Real dt,
                                          const StoppingRule& rule) {
  fluid_.trace("pressure", pressure.data());
  const Convergence convergence =
      solve(pressure, dt, rule, [&](const Relaxation<Real>& relaxation) {
        dynamics_.compute_pressure_acceleration(pressure, fluid_.density);
        return fluid_.run(IisphJacobi<Real>{fluid_.acceleration.read(), dt, relaxation});
      });
  dynamics_.compute_pressure_acceleration(pressure, fluid_.density);
  return convergence;
}

template class PressureSystem<float>;
template class PressureSystem<double>;

}  // namespace sphbench
