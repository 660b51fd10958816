#pragma once

#include "solvers/state/fluid.hpp"

namespace sphbench {

/// IISPH's a_ii.
template <class Real>
void compute_diagonal(Fluid<Real>& fluid, const Field<Real>& rho, Real dt, Field<Real>& diagonal) {
  if (fluid.mass_ratio.empty()) {
    fluid.run(IisphDiagonal<Real>{rho.data(), dt, diagonal.data()});
  } else {
    fluid.run(MixtureDiagonal<Real>{rho.data(), fluid.mass_ratio.data(), dt, diagonal.data()});
  }
}

}  // namespace sphbench
