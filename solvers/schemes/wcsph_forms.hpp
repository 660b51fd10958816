#pragma once

#include <optional>

#include "solvers/options/settings.hpp"
#include "solvers/pressure/pressure_update.hpp"
#include "solvers/schemes/continuity_density.hpp"
#include "solvers/stepping/dynamics.hpp"

namespace sphbench {

/// WCSPH's choice of density and of pressure force.
template <class Real>
class WcsphForms {
 public:
  WcsphForms(Dynamics<Real>& dynamics, const SolverSettings& settings)
      : dynamics_(dynamics),
        fluid_(dynamics.fluid),
        density_form_(settings.density_form),
        force_(settings.pressure_force) {
    if (density_form_ == DensityForm::continuity) continuity_.emplace(dynamics, settings);
    // Bodies change the pressure once the step is known, and sleepers keep their acceleration.
    const Scene& scene = fluid_.scene;
    shares_viscous_loop_ = density_form_ == DensityForm::summation &&
                           force_ != PressureForce::mueller && has_either_viscosity(scene) &&
                           scene.viscosity.coefficient > 0 && !dynamics.has_term("bodies") &&
                           !settings.cut_off;
    if (shares_viscous_loop_) fluid_.fields.add_scratch("pressure-acceleration", early_);
    if (density_form_ != DensityForm::mass_weighted) return;
    fluid_.fields.add_persistent("evolved-density", density_,
                                 {.fill = fluid_.scene.conventions.rest_density});
  }

  /// The density that the pressure is to follow, at the present positions.
  const Field<Real>& density() {
    if (density_form_ == DensityForm::summation) return fluid_.density;
    const ScopedTimer timer(fluid_.times.density);
    if (continuity_) return continuity_->advance();
    fluid_.run(MassDensity<Real>{fluid_.mass_ratio.data(), density_.data()});
    return density_;
  }

  /// What came with that density, or null.
  const VectorField<Real>* viscous_acceleration() const {
    return continuity_ ? continuity_->viscous_acceleration() : nullptr;
  }

  /// Whether this step needs its pressure before its forces, one of whose loops then finds the
  /// pressure force too. A tracer is shown the separate passes.
  bool choose_early_pressure() {
    const bool is_early = shares_viscous_loop_ && !fluid_.tracer;
    dynamics_.early_pressure_acceleration = is_early ? &early_ : nullptr;
    return is_early;
  }

  /// Half of the relief that a body's kick will bring is enough to keep a body of any mass stable.
  void let_terms_yield(const Field<Real>& rho, Real dt, double sound_speed) {
    const double strength = force_ == PressureForce::mueller ? 0.5 : 1;
    dynamics_.tell_terms(&Term<Real>::yield_to_pressure,
                         PressureUpdate<Real>{.pressure = fluid_.pressure,
                                              .density = rho,
                                              .dt = dt,
                                              .gain = sound_speed * sound_speed / strength / 2,
                                              .strength = strength});
  }

  void compute_pressure_acceleration(const Field<Real>& rho) {
    const Field<Real>& p = fluid_.pressure;
    if (dynamics_.early_pressure_acceleration != nullptr) {
      for (int axis = 0; axis < 3; ++axis)
        fluid_.acceleration.component(axis).swap(early_.component(axis));
      dynamics_.tell_terms(&Term<Real>::react_to_pressure, p, rho, 1.0);
    } else if (force_ == PressureForce::mueller) {
      fluid_.run(MuellerPressure<Real>{p.data(), rho.data(), fluid_.acceleration.write()});
      dynamics_.divide_by_mass_ratio();
      dynamics_.tell_terms(&Term<Real>::react_to_pressure, p, rho, 0.5);
    } else if (density_form_ == DensityForm::mass_weighted) {
      fluid_.run(MassPressure<Real>{p.data(), rho.data(), fluid_.mass_ratio.data(),
                                    fluid_.acceleration.write()});
      dynamics_.tell_terms(&Term<Real>::react_to_pressure, p, rho, 1.0);
    } else {
      dynamics_.compute_pressure_acceleration(p, rho);
    }
  }

  void begin() {
    if (continuity_) continuity_->begin();
  }
  void note_step(Real dt) {
    if (continuity_) continuity_->note_step(dt);
  }
  void keep(const Archive& archive) {
    if (continuity_) continuity_->keep(archive);
  }
  void report(Figures& figures) const {
    if (continuity_) figures["density-drift"] = continuity_->drift();
  }

 private:
  Dynamics<Real>& dynamics_;
  Fluid<Real>& fluid_;
  DensityForm density_form_;
  PressureForce force_;
  bool shares_viscous_loop_ = false;
  Field<Real> density_;
  VectorField<Real> early_;
  std::optional<ContinuityDensity<Real>> continuity_;
};

}  // namespace sphbench
