#include "solvers/pressure/pressure_system.hpp"

#include "solvers/schemes/pcisph.hpp"
#include "solvers/setup/lattice.hpp"

namespace sphbench {
namespace {

// Ihmsen 3.1.1. More saves sweeps, but the pressure then lags the compression by over a step, and
// deep water starts to bounce.
constexpr double warm_start_factor = 0.5;
// At a half, that lag just cancels the lead of the predicted density, and only viscosity and the
// clamp damp the bounce. An evolved density goes with neither.
constexpr double evolved_warm_start_factor = 0.25;

constexpr double published_relaxation = 0.5;

// Of the heavy ball. With the shorter lag, its overshoot and an approximate operator's mismatch
// together keep deep water swaying.
constexpr double exact_lag = 2, approximate_lag = 4;

}  // namespace

template <class Real>
PressureSystem<Real>::PressureSystem(Dynamics<Real>& dynamics, const SolverSettings& settings,
                                     PressureOperator kind)
    : dynamics_(dynamics),
      fluid_(dynamics.fluid),
      omega_(static_cast<Real>(settings.relaxation.value_or(
          published_relaxation * wide_support_factor(fluid_.scene.conventions)))),
      warm_start_(static_cast<Real>(settings.evolved_density ? evolved_warm_start_factor
                                                             : warm_start_factor)),
      bulk_diagonal_(-0.5 / pcisph_delta(fluid_.scene.conventions, 1)) {
  fluid_.fields.add_scratch("advected-density", advected_density);
  fluid_.fields.add_scratch("diagonal", diagonal);
  fluid_.fields.add_scratch("next-pressure", next_);
  if (settings.pressure_solve != PressureSolve::accelerated) return;
  const bool is_exact = kind == PressureOperator::exact;
  heavy_ball_.emplace(fluid_, static_cast<Real>(is_exact ? exact_lag : approximate_lag),
                      dynamics.least_pressure);
  // A light fluid on a heavy one would rock on a guess that lags.
  const bool has_one_density = fluid_.scene.least_mass_ratio() == 1;
  if (is_exact && has_one_density && !settings.evolved_density && !settings.negative_pressure)
    usual_.emplace(fluid_);
}

template <class Real>
void PressureSystem<Real>::warm_start(Field<Real>& pressure) {
  usual_ ? usual_->guess(pressure, warm_start_) : dynamics_.restart_pressure(pressure, warm_start_);
}

template <class Real>
void PressureSystem<Real>::forget() {
  if (usual_) usual_->forget();
}

template <class Real>
void PressureSystem<Real>::keep(const Archive& archive) {
  if (usual_) usual_->keep(archive);
}

template <class Real>
void PressureSystem<Real>::limit_diagonal(Real dt) {
  if (fluid_.density_offset.empty() && dynamics_.least_pressure == 0) return;
  fluid_.for_each([a = diagonal.data(), bulk = static_cast<Real>(bulk_diagonal_ * dt * dt)](
                      std::size_t i) { a[i] = std::min(a[i], bulk); });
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
