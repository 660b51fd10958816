#pragma once

#include "kernels/conventions.hpp"
#include "kernels/search/periodic_images.hpp"

namespace sphbench {

/// Boundary particles, sorted by cell. In a periodic box their ghosts follow them.
template <class Real>
struct Boundary {
  /// Weights each particle by the inverse of its number density (Ihmsen section 4), so that a
  /// densely sampled patch of wall pushes no harder than a sparse one.
  Boundary(const VectorField<double>& samples, const Conventions& conventions, Team& team,
           const Period& period = {}, double skin = 0);

  /// Weighs again and again, until the walls have the rest density at every particle. One weighing
  /// leaves a sparse wall weak beside a dense one.
  void balance(const Conventions& conventions, Team& team);
  /// Comes before particles are added, moved or balanced.
  void drop_ghosts();
  /// Follows such a change.
  void sort(Team& team);

  /// Without the ghosts.
  std::size_t size() const { return cells.order().size(); }
  /// Gives the ghosts their originals' values, in an array as long as `position`.
  void refresh(Real* values, Team& team) const {
    if (images_) images_->copy(values, team);
  }

  /// Null without a period.
  const CellList* ghost_cells() const { return images_ ? &images_->cells() : nullptr; }

  CellList cells;
  VectorField<Real> position;
  Field<Real> mass;
  /// Both are empty unless a body moves or loads are recorded. An owner is a moving body's number
  /// from 1, or 0; a sample is the particle's index among its owner's.
  Field<Real> owner;
  Field<Index> sample;

 private:
  void add_ghosts(Team& team);

  std::optional<PeriodicImages<Real>> images_;
  Field<Real> spare_;
  Field<Index> spare_indices_;
};

}  // namespace sphbench
