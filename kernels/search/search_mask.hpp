#pragma once

#include <cstdint>

#include "kernels/search/cell_list.hpp"

namespace sphbench {

/// The cells to search: those that hold an awake particle, and the 26 around each.
class SearchMask {
 public:
  /// `awake` is in the order of `cells` and then of `ghosts`, which may be null. It is not zero for
  /// an awake particle.
  template <class Real>
  void surround(const CellList& cells, const CellList* ghosts, const Field<Real>& awake,
                Team& team);

  /// 1 for each particle of those cells.
  const std::uint8_t* particles() const { return searched_.data(); }
  bool has_tile(std::size_t tile) const { return tiles_[tile] != 0; }

 private:
  bool mark_tile(const Window& window, const Window* ghosts);

  /// Set for the first particle of a cell that holds an awake one.
  Field<std::uint8_t> stirred_;
  Field<std::uint8_t> searched_;
  Scratch<std::uint8_t> tiles_;
};

}  // namespace sphbench
