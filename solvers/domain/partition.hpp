#pragma once

#include <span>
#include <vector>

#include "kernels/search/cell_list.hpp"

namespace sphbench {

struct TileLoad {
  TileCoord coord;
  Index particles = 0;
};

/// Gives every tile of space to one rank, by recursive coordinate bisection (Berger and Bokhari
/// 1987). Each cut lies across the axis along which the particles spread most. It may step within
/// its plane of tiles, so that loads differ by a tile and not by a plane.
class Partition {
 public:
  /// A tile may be listed more than once. The same list gives the same cuts.
  Partition(std::vector<TileLoad> tiles, std::size_t ranks);

  int owner_of(const TileCoord& coord) const;
  /// The highest load over the mean, for those tiles.
  double imbalance() const { return imbalance_; }

 private:
  struct Cut {
    int axis = 0;
    /// The first tile of the upper ranks.
    TileCoord first{};

    bool is_below(const TileCoord& a, const TileCoord& b) const;
  };

  /// Returns the highest load.
  double divide(std::span<TileLoad> tiles, std::size_t first_rank, std::size_t end_rank);

  /// By the first of the upper ranks.
  std::vector<Cut> cuts_;
  double imbalance_ = 1;
};

}  // namespace sphbench
