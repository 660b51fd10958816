#pragma once

#include "kernels/search/cell_list.hpp"
#include "kernels/search/period.hpp"

namespace sphbench {

/// Ghosts of the particles near a periodic side, shifted to the far side. They follow the owned
/// particles in every array, so a pass takes them for ordinary neighbours.
template <class Real>
class PeriodicImages {
 public:
  PeriodicImages(const Period& period, double support);

  /// Brings particles that have left the box in at the other side.
  void wrap(VectorField<Real>& position, Team& team) const;
  /// Appends the ghosts' positions, sorted by cell. Throws ParticleError.
  void append_to(VectorField<Real>& position, Team& team);
  /// The same for originals that are to be taken in this order, which the ghosts of a cell keep.
  void append_to(VectorField<Real>& position, std::span<const IndexRange> originals, Team& team);

  /// Particles this near to a side have images.
  double reach() const { return reach_; }
  /// Of the ghosts alone, under their indices in the whole array.
  const CellList& cells() const { return cells_; }
  /// Gives each ghost the value of its original. `values` must have room for them.
  void copy(Real* values, Team& team) const;
  /// The same for one component of a position, which is shifted too.
  void copy_shifted(Real* values, int axis, Team& team) const;

 private:
  void add_images_of(Index i, const Vec3d& x);

  Period period_;
  double reach_;
  CellList cells_;
  std::size_t owned_ = 0;
  Field<Index> original_, spare_indices_;
  VectorField<double> shift_;
  Field<double> spare_;
  VectorField<Real> unsorted_;
};

}  // namespace sphbench
