// Becker and Teschner 2007: Weakly compressible SPH for free surface flows.

#include "solvers/wcsph.hpp"

#include <algorithm>
#include <cmath>

#include "solvers/solver.hpp"
#include "solvers/time_step.hpp"

namespace sphbench {

// Becker (8) and (9).
StateLaw state_law(const Scene& scene, const SolverSettings& settings) {
  const int exponent = settings.state_equation == StateEquation::gas ? 1 : settings.tait_exponent;
  const double rho_0 = scene.conventions.rest_density;
  const double c = scene.flow_speed / std::sqrt(eta_of(settings));
  const double stiffness = settings.stiffness.value_or(rho_0 * c * c / exponent);
  return {stiffness, exponent, std::sqrt(stiffness * exponent / rho_0)};
}

namespace {

template <class Real>
class Wcsph final : public Solver<Real> {
 public:
  Wcsph(Fluid<Real>& fluid, const SolverSettings& settings)
      : fluid_(fluid),
        law_(state_law(fluid.scene, settings)),
        rule_(fluid.scene, settings, 0.4),
        damped_start_(settings.damped_start) {}

  // Becker, section 5.
  int damped_start_steps() const override { return damped_start_ ? 100 : 0; }

  StepResult step() override {
    fluid_.compute_non_pressure_acceleration();
    const auto dt = static_cast<Real>(time_step());
    fluid_.accelerate(dt);
    {
      const ScopedTimer timer(fluid_.times.pressure);
      fluid_.run(EquationOfState<Real>{fluid_.density.data(), static_cast<Real>(law_.stiffness),
                                       law_.exponent, fluid_.pressure.data()});
      fluid_.compute_pressure_acceleration(fluid_.pressure, fluid_.density);
    }
    fluid_.integrate(dt);
    return {dt};
  }

 private:
  // Becker (18), with the square root that its units need. His h is half the support.
  double time_step() {
    if (rule_.is_fixed()) return rule_.next(0);
    const Scene& scene = fluid_.scene;
    const double h = scene.conventions.support / 2;
    const double alpha =
        scene.viscosity.model == ViscosityModel::artificial ? scene.viscosity.coefficient : 0;
    return rule_.next(fluid_.max_speed(),
                      std::min(0.25 * std::sqrt(h / fluid_.max_acceleration()),
                               0.4 * h / (law_.sound_speed * (1 + 0.6 * alpha))));
  }

  Fluid<Real>& fluid_;
  StateLaw law_;
  TimeStepRule rule_;
  bool damped_start_;
};

}  // namespace

extern constinit const SolverFactories wcsph = factories_of<Wcsph>();

}  // namespace sphbench
