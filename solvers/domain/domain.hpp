#pragma once

#include <memory>

#include "kernels/search/cell_list.hpp"
#include "solvers/setup/scene.hpp"
#include "solvers/state/fields.hpp"

namespace sphbench {

/// The space that the owned particles live in. Ghosts are copies that follow them in every field:
/// they are neighbours, and get no results. This base is open space in one process, which has none.
template <class Real>
class Domain {
 public:
  static std::unique_ptr<Domain> of(const Scene& scene, Team& team);
  Domain() = default;
  Domain(const Domain&) = delete;
  Domain& operator=(const Domain&) = delete;
  virtual ~Domain() = default;

  /// Comes before the sort: deals with particles that have left.
  virtual void rehome(VectorField<Real>& /*position*/) {}
  /// Follows the sort: appends the ghosts' positions. Returns their cells, or null for none.
  virtual const CellList* add_ghosts(VectorField<Real>& /*position*/) { return nullptr; }
  /// Gives the ghosts their originals' present values.
  virtual void refresh(const typename Fields<Real>::Column& /*column*/) {}
  /// From a tally of the owned particles to that of all.
  virtual Tally reduce(const Tally& owned) { return owned; }
};

}  // namespace sphbench
