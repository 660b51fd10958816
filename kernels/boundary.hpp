#pragma once

#include "kernels/cell_list.hpp"
#include "kernels/conventions.hpp"

namespace sphbench {

/// Static boundary particles, sorted by cell.
template <class Real>
struct Boundary {
  /// Weights each particle by the inverse of its number density (Ihmsen section 4), so that a
  /// densely sampled patch of wall pushes no harder than a sparse one.
  Boundary(const VectorField<double>& samples, const Conventions& conventions, Team& team);

  CellList cells;
  VectorField<Real> position;
  Field<Real> mass;
};

}  // namespace sphbench
