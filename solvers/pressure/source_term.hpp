#pragma once

#include "solvers/options/settings.hpp"
#include "solvers/state/fluid.hpp"

namespace sphbench {

/// The density that a step without pressure would give: the source term of a pressure solve.
template <class Real>
class DensityPredictor {
 public:
  DensityPredictor(Fluid<Real>& fluid, SourceTerm term) : fluid_(fluid), term_(term) {
    if (term == SourceTerm::position) fluid.keep_sized(position_);
  }

  void predict(Real dt, Field<Real>& density) {
    if (term_ == SourceTerm::velocity) {
      // Ihmsen (4).
      fluid_.advect_density(fluid_.density, dt, density);
    } else {
      // Ihmsen (18).
      fluid_.advect_positions(dt, position_);
      fluid_.predict_density(position_, dt, density);
    }
  }

 private:
  Fluid<Real>& fluid_;
  SourceTerm term_;
  VectorField<Real> position_;
};

}  // namespace sphbench
