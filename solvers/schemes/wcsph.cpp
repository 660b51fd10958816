// Becker and Teschner 2007: Weakly compressible SPH for free surface flows.

#include "solvers/schemes/wcsph.hpp"

#include <algorithm>
#include <cmath>

#include "solvers/schemes/acoustic_step.hpp"
#include "solvers/schemes/solver.hpp"
#include "solvers/schemes/verlet.hpp"
#include "solvers/schemes/wcsph_forms.hpp"

namespace sphbench {

// Becker (8) and (9).
StateLaw state_law(const Scene& scene, const SolverSettings& settings) {
  const int exponent = settings.state_equation == StateEquation::gas ? 1 : settings.tait_exponent;
  const double rho_0 = scene.conventions.rest_density;
  const double c = scene.flow_speed / std::sqrt(eta_of(settings));
  // Mueller's force is half the symmetric one, so it needs twice the pressure.
  const double strength = settings.pressure_force == PressureForce::mueller ? 0.5 : 1;
  const double stiffness = settings.stiffness.value_or(rho_0 * c * c / exponent / strength);
  return {stiffness, exponent, std::sqrt(strength * stiffness * exponent / rho_0)};
}

bool follows_continuity_equation(const SolverSettings& settings) {
  return capabilities_of(settings.solver).equation_of_state &&
         settings.density_form == DensityForm::continuity;
}

namespace {

template <class Real>
class Wcsph final : public Solver<Real> {
 public:
  Wcsph(Dynamics<Real>& dynamics, const SolverSettings& settings)
      : dynamics_(dynamics),
        fluid_(dynamics.fluid),
        law_(state_law(fluid_.scene, settings)),
        step_(dynamics, settings, law_.sound_speed),
        forms_(dynamics, settings),
        // Solids would yield and break before time starts.
        damped_start_(settings.damped_start && !fluid_.scene.has_solid_matter() &&
                      !fluid_.scene.hydrostatic_start) {
    if (settings.integrator == Integrator::verlet) verlet_.emplace(dynamics);
  }

  // Becker, section 5.
  int damped_start_steps() const override { return damped_start_ ? 100 : 0; }

  StepResult step() override {
    const Field<Real>& density = forms_.density();
    const bool is_pressure_early = forms_.choose_early_pressure();
    if (is_pressure_early) {
      const ScopedTimer timer(fluid_.times.pressure);
      apply_state_law(density);
      dynamics_.clamp_near_surface(fluid_.pressure);
    }
    dynamics_.compute_non_pressure_acceleration(forms_.viscous_acceleration());
    const auto dt = static_cast<Real>(step_.next());
    verlet_ ? verlet_->accelerate(dt) : dynamics_.accelerate(dt);
    {
      const ScopedTimer timer(fluid_.times.pressure);
      if (!is_pressure_early) {
        apply_state_law(density);
        forms_.let_terms_yield(density, dt, law_.sound_speed);
        dynamics_.clamp_near_surface(fluid_.pressure);
      }
      forms_.compute_pressure_acceleration(density);
    }
    step_.note_pressure_force();
    verlet_ ? verlet_->integrate(dt) : dynamics_.integrate(dt);
    forms_.note_step(dt);
    return {dt};
  }

  void end_step() override {
    if (verlet_) verlet_->end_step();
  }

  void begin() override {
    step_.reset_counts();
    forms_.begin();
  }

  void report(Figures& figures) const override {
    step_.report(figures);
    forms_.report(figures);
  }

  void keep(const Archive& archive) override {
    step_.keep(archive);
    forms_.keep(archive);
    if (verlet_) verlet_->keep(archive.part("verlet"));
  }

 private:
  void apply_state_law(const Field<Real>& density) {
    fluid_.run(EquationOfState<Real>{density.data(), static_cast<Real>(law_.stiffness),
                                     law_.exponent, fluid_.pressure.data(),
                                     dynamics_.least_pressure});
  }

  Dynamics<Real>& dynamics_;
  Fluid<Real>& fluid_;
  StateLaw law_;
  AcousticStep<Real> step_;
  WcsphForms<Real> forms_;
  std::optional<Verlet<Real>> verlet_;
  bool damped_start_;
};

}  // namespace

extern constinit const SolverFactories wcsph = factories_of<Wcsph>();

}  // namespace sphbench
