#include "solvers/domain/partition.hpp"

#include <algorithm>
#include <limits>
#include <tuple>

namespace sphbench {
namespace {

double load_of(std::span<const TileLoad> tiles) {
  double load = 0;
  for (const TileLoad& tile : tiles) load += tile.particles;
  return load;
}

/// In whole numbers, so that ranks on unlike processors agree.
int widest_axis(std::span<const TileLoad> tiles) {
  constexpr Vec3<std::int64_t> cells{Tile::cells_x, Tile::cells_y, Tile::cells_z};
  const auto load = static_cast<std::int64_t>(load_of(tiles));
  int widest = 0;
  std::uint64_t most = 0;
  for (int axis = 0; axis < 3 && load > 0; ++axis) {
    std::int64_t moment = 0;
    for (const TileLoad& tile : tiles) moment += std::int64_t{tile.particles} * tile.coord[axis];
    std::uint64_t spread = 0;
    for (const TileLoad& tile : tiles) {
      const std::int64_t off_centre = cells[axis] * tile.coord[axis] - moment / load * cells[axis] -
                                      moment % load * cells[axis] / load;
      spread += tile.particles * static_cast<std::uint64_t>(std::abs(off_centre));
    }
    if (spread > most) std::tie(most, widest) = std::pair(spread, axis);
  }
  return widest;
}

}  // namespace

bool Partition::Cut::is_below(const TileCoord& a, const TileCoord& b) const {
  const auto key = [this](const TileCoord& c) {
    return std::tuple(c[axis], c[(axis + 1) % 3], c[(axis + 2) % 3]);
  };
  return key(a) < key(b);
}

Partition::Partition(std::vector<TileLoad> tiles, std::size_t ranks) : cuts_(ranks) {
  std::ranges::sort(tiles, precedes, &TileLoad::coord);
  std::vector<TileLoad> merged;
  for (const TileLoad& tile : tiles) {
    if (merged.empty() || merged.back().coord != tile.coord) merged.push_back({tile.coord});
    merged.back().particles += tile.particles;
  }
  const double highest = divide(merged, 0, ranks);
  if (highest > 0) imbalance_ = highest * static_cast<double>(ranks) / load_of(merged);
}

double Partition::divide(std::span<TileLoad> tiles, std::size_t first_rank, std::size_t end_rank) {
  if (end_rank - first_rank == 1) return load_of(tiles);
  const std::size_t middle = (first_rank + end_rank) / 2;
  Cut& cut = cuts_[middle];
  cut.axis = widest_axis(tiles);
  std::sort(tiles.begin(), tiles.end(),
            [&](const TileLoad& a, const TileLoad& b) { return cut.is_below(a.coord, b.coord); });
  double wanted = load_of(tiles) * static_cast<double>(middle - first_rank) /
                  static_cast<double>(end_rank - first_rank);
  std::size_t lower = 0;
  for (; lower < tiles.size() && tiles[lower].particles < 2 * wanted; ++lower)
    wanted -= tiles[lower].particles;
  constexpr std::int32_t beyond = std::numeric_limits<std::int32_t>::max();
  cut.first = lower < tiles.size() ? tiles[lower].coord : TileCoord{beyond, beyond, beyond};
  const double below = divide(tiles.first(lower), first_rank, middle);
  return std::max(below, divide(tiles.subspan(lower), middle, end_rank));
}

int Partition::owner_of(const TileCoord& coord) const {
  std::size_t first = 0;
  for (std::size_t end = cuts_.size(); end - first > 1;) {
    const std::size_t middle = (first + end) / 2;
    (cuts_[middle].is_below(coord, cuts_[middle].first) ? end : first) = middle;
  }
  return static_cast<int>(first);
}

}  // namespace sphbench
