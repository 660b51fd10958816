#pragma once

#include <algorithm>
#include <limits>
#include <span>

#include "kernels/search/cell_list.hpp"

namespace sphbench {

/// Says where a particle would stand in the arrays of a process alone: behind all with lower keys.
struct OrderKey {
  TileCoord tile;
  Index within_tile = 0;

  friend bool operator<(const OrderKey& a, const OrderKey& b) {
    return a.tile == b.tile ? a.within_tile < b.within_tile : precedes(a.tile, b.tile);
  }
};

/// How a rank's particles stand: in the tiles of the last sort, and then any that came since.
struct Lineup {
  std::span<const Tile> tiles;
  /// How many that came since are on lower ranks.
  std::size_t unsorted_before = 0;

  Index sorted() const { return tiles.empty() ? 0 : tiles.back().end; }

  OrderKey key_of(Index i) const {
    constexpr std::int32_t last = std::numeric_limits<std::int32_t>::max();
    if (i >= sorted())
      return {{last, last, last}, static_cast<Index>(unsorted_before + i - sorted())};
    const auto tile = std::partition_point(tiles.begin(), tiles.end(),
                                           [i](const Tile& other) { return other.end <= i; });
    return {tile->coord, i - tile->begin};
  }
};

}  // namespace sphbench
