#pragma once

#include "solvers/bodies/bodies.hpp"
#include "solvers/options/settings.hpp"
#include "solvers/state/fluid.hpp"
#include "solvers/terms/mixture.hpp"

namespace sphbench {

/// WCSPH's choice of density and of pressure force.
template <class Real>
class WcsphForms {
 public:
  WcsphForms(Fluid<Real>& fluid, const SolverSettings& settings)
      : fluid_(fluid), density_form_(settings.density_form), force_(settings.pressure_force) {
    if (density_form_ == DensityForm::summation) return;
    fluid.carry(density_, static_cast<Real>(fluid.scene.conventions.rest_density));
  }

  /// The density that the pressure is to follow, at the present positions.
  const Field<Real>& density() {
    if (density_form_ == DensityForm::summation) return fluid_.density;
    const ScopedTimer timer(fluid_.times.density);
    if (density_form_ == DensityForm::continuity) {
      // Becker (5), over the step that has just moved the particles.
      fluid_.advect_density(density_, last_dt_, density_);
    } else {
      fluid_.run(MassDensity<Real>{fluid_.mixture->mass_ratio.data(), density_.data()});
    }
    return density_;
  }

  void compute_pressure_acceleration(const Field<Real>& rho) {
    const Field<Real>& p = fluid_.pressure;
    if (force_ == PressureForce::mueller) {
      fluid_.run(MuellerPressure<Real>{p.data(), rho.data(), fluid_.acceleration.write()});
      if (fluid_.mixture) fluid_.mixture->divide_by_mass_ratio(fluid_.acceleration);
      if (fluid_.bodies) fluid_.bodies->take_pressure(p, rho, 0.5);
    } else if (density_form_ == DensityForm::mass_weighted) {
      fluid_.run(MassPressure<Real>{p.data(), rho.data(), fluid_.mixture->mass_ratio.data(),
                                    fluid_.acceleration.write()});
      if (fluid_.bodies) fluid_.bodies->take_pressure(p, rho);
    } else {
      fluid_.compute_pressure_acceleration(p, rho);
    }
  }

  void note_step(Real dt) { last_dt_ = dt; }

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
  Fluid<Real>& fluid_;
  DensityForm density_form_;
  PressureForce force_;
  Field<Real> density_;
  Real last_dt_ = 0;
};

}  // namespace sphbench
