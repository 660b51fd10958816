#pragma once

#include "solvers/fluid.hpp"
#include "solvers/settings.hpp"

namespace sphbench {

/// The density that a step without pressure would give: the source term of a pressure solve.
template <class Real>
class DensityPredictor {
 public:
  DensityPredictor(Fluid<Real>& fluid, SourceTerm term)
      : fluid_(fluid), term_(term), position_(term == SourceTerm::position ? fluid.size() : 0) {}

  void predict(Real dt, Field<Real>& density) {
    if (term_ == SourceTerm::velocity) {
      // Ihmsen (4).
      fluid_.run(
          AdvectedDensity<Real>{fluid_.velocity.read(), fluid_.density.data(), dt, density.data()});
    } else {
      // Ihmsen (18).
      fluid_.advect_positions(dt, position_);
      fluid_.run(PredictedDensity<Real>{position_.read(), density.data()});
    }
  }

 private:
  Fluid<Real>& fluid_;
  SourceTerm term_;
  VectorField<Real> position_;
};

}  // namespace sphbench
