#pragma once

#include <span>
#include <vector>

#include "kernels/search/search_mask.hpp"
#include "kernels/threads/arena.hpp"

namespace sphbench::scalar {

/// For each query particle, the source particles strictly inside the support radius.
class NeighbourList {
 public:
  /// Both sets must be in the order of their cell lists. When they are the same set, a particle is
  /// not its own neighbour. Particles outside the mask get none.
  template <class Real>
  void build(const CellList& query_cells, Vectors<const Real> queries, const CellList& source_cells,
             Vectors<const Real> sources, double support, Team& team,
             const SearchMask* mask = nullptr, const CellList* ghost_cells = nullptr);

  std::span<const Index> of(Index i) const { return rows_[i]; }

 private:
  template <class Real>
  void search_cell(IndexRange cell, Vectors<const Real> queries, std::span<const IndexRange> around,
                   Vectors<const Real> sources, Real support_squared, Arena::Cursor& cursor);

  std::vector<std::span<const Index>> rows_;
  Scratch<Index> indices_;
  Arena arena_;
  std::vector<Arena::Cursor> cursors_;
};

}  // namespace sphbench::scalar
