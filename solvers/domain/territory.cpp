#include "solvers/domain/territory.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace sphbench {
namespace {

constexpr Vec3<int> tile_cells{Tile::cells_x, Tile::cells_y, Tile::cells_z};
// In cells. It is several times the most by which floats may round an image's position.
constexpr double image_slack = 0.05;

}  // namespace

Territory::Territory(Partition partition, int rank, const CellList& cells, const Period& period,
                     double image_reach)
    : partition_(std::move(partition)),
      rank_(rank),
      cells_(cells),
      period_(period),
      image_reach_(image_reach) {}

/// The owners of all cells that touch a box of the tile's cells, or one of its images.
std::vector<int> Territory::other_owners_near(const TileCoord& coord, const Vec3<int>& first_cell,
                                              const Vec3<int>& cell_count) const {
  const double size = cells_.cell_size();
  const Vec3d corner = cells_.centre({coord}) - size / 2 * tile_cells.as<double>();
  std::array<std::vector<std::int32_t>, 3> tiles_along;
  for (int axis = 0; axis < 3; ++axis) {
    const double low = first_cell[axis];
    const double high = low + cell_count[axis];
    const auto add_between = [&](double from, double to) {
      const auto tile_of = [&](double cell) {
        return coord[axis] + static_cast<std::int32_t>(std::floor(cell / tile_cells[axis]));
      };
      for (std::int32_t tile = tile_of(from - 1); tile <= tile_of(to + 1); ++tile)
        tiles_along[static_cast<std::size_t>(axis)].push_back(tile);
    };
    add_between(low, high - 1);
    if (!period_.wraps(axis)) continue;
    const double side = (period_.low[axis] - corner[axis]) / size;
    const double length = period_.length[axis] / size;
    const double reach = image_reach_ / size + image_slack;
    if (low < side + reach) add_between(low + length - image_slack, high + length + image_slack);
    if (high > side + length - reach)
      add_between(low - length - image_slack, high - length + image_slack);
  }
  std::vector<int> owners;
  for (const std::int32_t z : tiles_along[2]) {
    for (const std::int32_t y : tiles_along[1]) {
      for (const std::int32_t x : tiles_along[0]) {
        const int owner = partition_.owner_of({x, y, z});
        if (owner != rank_ && std::ranges::count(owners, owner) == 0) owners.push_back(owner);
      }
    }
  }
  return owners;
}

std::vector<Territory::Reader> Territory::find_readers(const TileCoord& coord) const {
  std::vector<Reader> readers;
  for (const int rank : other_owners_near(coord, {}, tile_cells)) readers.push_back({rank, {}});
  for (int cell = 0; cell < int{Tile::cells} && !readers.empty(); ++cell) {
    const Vec3<int> at{cell % Tile::cells_x, cell / Tile::cells_x % Tile::cells_y,
                       cell / (Tile::cells_x * Tile::cells_y)};
    for (const int rank : other_owners_near(coord, at, {1, 1, 1}))
      std::ranges::find(readers, rank, &Reader::rank)->cells.set(static_cast<std::size_t>(cell));
  }
  return readers;
}

const std::vector<Territory::Reader>& Territory::readers_of(const TileCoord& coord) {
  const auto [entry, is_new] = readers_.try_emplace(coord);
  if (is_new) entry->second = find_readers(coord);
  return entry->second;
}

std::vector<std::vector<Index>> Territory::particles_read(const CellList& cells,
                                                          std::span<const Index> tiles,
                                                          std::size_t ranks) {
  std::vector<std::vector<Index>> lists(ranks);
  for (const Index tile : tiles) {
    const Index* const starts = cells.cell_starts(tile);
    for (const Reader& reader : readers_of(cells.tiles()[tile].coord)) {
      std::vector<Index>& list = lists[static_cast<std::size_t>(reader.rank)];
      for (std::size_t cell = 0; cell < Tile::cells; ++cell) {
        if (!reader.cells[cell]) continue;
        for (Index i = starts[cell]; i < starts[cell + 1]; ++i) list.push_back(i);
      }
    }
  }
  return lists;
}

}  // namespace sphbench
