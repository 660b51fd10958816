#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "kernels/search/cell_list.hpp"

namespace sphbench {

/// The tiles of a cell list that a pass visits.
struct TileChoice {
  /// Null for all.
  const std::vector<Index>* chosen = nullptr;
  /// If set, the thread that started the pass calls it every few tiles.
  const std::function<void()>* meanwhile = nullptr;

  std::size_t count_in(const CellList& cells) const {
    return chosen != nullptr ? chosen->size() : cells.tiles().size();
  }

  /// The tile that a worker is to visit for this item of its loop.
  std::size_t take(std::size_t item, std::size_t worker) const {
    // Some tens of microseconds apart.
    constexpr std::size_t tiles_between_calls = 8;
    if (meanwhile != nullptr && worker == 0 && item % tiles_between_calls == 0) (*meanwhile)();
    return chosen != nullptr ? (*chosen)[item] : item;
  }
};

}  // namespace sphbench
