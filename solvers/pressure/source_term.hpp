#pragma once

#include "solvers/options/settings.hpp"
#include "solvers/stepping/dynamics.hpp"

namespace sphbench {

/// The density that a step without pressure would give: the source term of a pressure solve.
template <class Real>
class DensityPredictor {
 public:
  DensityPredictor(Dynamics<Real>& dynamics, SourceTerm term)
      : dynamics_(dynamics), fluid_(dynamics.fluid), term_(term) {
    if (term == SourceTerm::position)
      fluid_.fields.add_scratch("advected-position", position_, {.is_position = true});
  }

  void predict(Real dt, Field<Real>& density) {
    if (term_ == SourceTerm::velocity) {
      // Ihmsen (4).
      dynamics_.advect_density(fluid_.density, dt, density);
    } else {
      // Ihmsen (18).
      dynamics_.advect_positions(dt, position_);
      dynamics_.predict_density(position_, dt, density);
    }
  }

 private:
  Dynamics<Real>& dynamics_;
  Fluid<Real>& fluid_;
  SourceTerm term_;
  VectorField<Real> position_;
};

}  // namespace sphbench
