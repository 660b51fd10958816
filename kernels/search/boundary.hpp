#pragma once

#include "kernels/conventions.hpp"
#include "kernels/search/cell_list.hpp"

namespace sphbench {

/// Boundary particles, sorted by cell.
template <class Real>
struct Boundary {
  /// Weights each particle by the inverse of its number density (Ihmsen section 4), so that a
  /// densely sampled patch of wall pushes no harder than a sparse one.
  Boundary(const VectorField<double>& samples, const Conventions& conventions, Team& team);

  /// Weighs again and again, until the walls have the rest density at every particle. One weighing
  /// leaves a sparse wall weak beside a dense one.
  void balance(const Conventions& conventions, Team& team);
  /// Sorts again, after particles were added or moved.
  void sort(Team& team);

  CellList cells;
  VectorField<Real> position;
  Field<Real> mass;
  /// Both are empty while all particles stand still. An owner is a moving body's number from 1, or
  /// 0; a sample is the particle's index among its owner's.
  Field<Real> owner;
  Field<Index> sample;

 private:
  Field<Real> spare_;
  Field<Index> spare_indices_;
};

}  // namespace sphbench
