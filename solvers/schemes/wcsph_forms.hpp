#pragma once

#include "solvers/options/settings.hpp"
#include "solvers/pressure/pressure_update.hpp"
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
    if (density_form_ == DensityForm::summation) return;
    fluid_.fields.add_persistent("evolved-density", density_,
                                 {.fill = fluid_.scene.conventions.rest_density});
  }

  /// The density that the pressure is to follow, at the present positions.
  const Field<Real>& density() {
    if (density_form_ == DensityForm::summation) return fluid_.density;
    const ScopedTimer timer(fluid_.times.density);
    if (density_form_ == DensityForm::continuity) {
      // Becker (5), over the step that has just moved the particles.
      dynamics_.advect_density(density_, static_cast<Real>(last_dt_), density_);
    } else {
      fluid_.run(MassDensity<Real>{fluid_.mass_ratio.data(), density_.data()});
    }
    return density_;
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
    if (force_ == PressureForce::mueller) {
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

  void note_step(Real dt) { last_dt_ = dt; }
  void keep(const Archive& archive) { archive("last-dt", last_dt_); }

  /// The drift is the mean gap to the density sum, where that is not cut short by a surface.
  void report(Figures& figures) const {
    if (density_form_ != DensityForm::continuity) return;
    const double rho_0 = fluid_.scene.conventions.rest_density;
    double gaps = 0;
    double count = 0;
    for (std::size_t i = 0; i < fluid_.size(); ++i) {
      if (fluid_.density[i] < 0.95 * rho_0) continue;
      gaps += std::abs(density_[i] - fluid_.density[i]) / rho_0;
      ++count;
    }
    figures["density-drift"] = count > 0 ? gaps / count : 0;
  }

 private:
  Dynamics<Real>& dynamics_;
  Fluid<Real>& fluid_;
  DensityForm density_form_;
  PressureForce force_;
  Field<Real> density_;
  double last_dt_ = 0;
};

}  // namespace sphbench
