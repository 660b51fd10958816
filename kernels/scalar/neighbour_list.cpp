#include "kernels/scalar/neighbour_list.hpp"

#include <algorithm>
#include <array>

namespace sphbench::scalar {
namespace {

constexpr std::size_t chunk_entries = 1 << 15;
constexpr std::size_t expected_neighbours = 64;

/// The 27 cells around one, with those that adjoin in memory joined: usually 9 rows of 3.
class Surroundings {
 public:
  Surroundings(const Window& window, const std::optional<Window>& ghosts, int x, int y, int z) {
    append_around(window, x, y, z);
    if (ghosts) append_around(*ghosts, x, y, z);
  }
  std::span<const IndexRange> ranges() const { return {ranges_.data(), count_}; }

 private:
  void append_around(const Window& window, int x, int y, int z) {
    for (int dz = -1; dz <= 1; ++dz) {
      for (int dy = -1; dy <= 1; ++dy) {
        for (int dx = -1; dx <= 1; ++dx) append(window.cell(x + dx, y + dy, z + dz));
      }
    }
  }

  void append(IndexRange cell) {
    if (cell.size() == 0) return;
    if (count_ > 0 && ranges_[count_ - 1].end == cell.begin) {
      ranges_[count_ - 1].end = cell.end;
    } else {
      ranges_[count_++] = cell;
    }
  }

  std::array<IndexRange, std::size_t{2} * 27> ranges_;
  std::size_t count_ = 0;
};

}  // namespace

template <class Real>
void NeighbourList::search_cell(IndexRange cell, Vectors<const Real> queries,
                                std::span<const IndexRange> around, Vectors<const Real> sources,
                                Real support_squared, Arena::Cursor& cursor) {
  const bool same_set = queries.x == sources.x;
  std::size_t candidates = 0;
  for (const IndexRange& range : around) candidates += range.size();

  for (Index i = cell.begin; i < cell.end; ++i) {
    if (!arena_.make_room(cursor, candidates)) return;
    Index* row = indices_.data() + cursor.next;
    std::size_t count = 0;
    const Vec3<Real> x_i = queries[i];
    for (const IndexRange range : around) {
      for (Index j = range.begin; j < range.end; ++j) {
        const Vec3<Real> x_ij = x_i - sources[j];
        if (dot(x_ij, x_ij) < support_squared && !(same_set && i == j)) row[count++] = j;
      }
    }
    rows_[i] = {row, count};
    cursor.next += count;
  }
}

template <class Real>
void NeighbourList::build(const CellList& query_cells, Vectors<const Real> queries,
                          const CellList& source_cells, Vectors<const Real> sources, double support,
                          Team& team, const SearchMask* mask, const CellList* ghost_cells) {
  const std::span<const Tile> tiles = query_cells.tiles();
  const auto support_squared = static_cast<Real>(support) * static_cast<Real>(support);
  rows_.resize(query_cells.order().size());
  indices_.reserve(rows_.size() * expected_neighbours + (team.size() + 1) * chunk_entries);

  const auto search_tile = [&](std::size_t t, std::size_t worker) {
    const Window own = query_cells.window(tiles[t].coord);
    const Window window = source_cells.window(tiles[t].coord);
    const std::optional<Window> ghosts = ghost_window(ghost_cells, tiles[t].coord);
    for (int z = 0; z < Tile::cells_z; ++z) {
      for (int y = 0; y < Tile::cells_y; ++y) {
        for (int x = 0; x < Tile::cells_x; ++x) {
          const IndexRange cell = own.cell(x, y, z);
          if (cell.size() == 0) continue;
          if (mask != nullptr && mask->particles()[cell.begin] == 0) {
            std::fill_n(&rows_[cell.begin], cell.size(), std::span<const Index>{});
            continue;
          }
          search_cell(cell, queries, Surroundings(window, ghosts, x, y, z).ranges(), sources,
                      support_squared, cursors_[worker]);
        }
      }
    }
  };
  for (;;) {
    arena_.reset(indices_.capacity(), chunk_entries);
    cursors_.assign(team.size(), {});
    team.for_each(tiles.size(), search_tile);
    if (!arena_.overflowed()) return;
    indices_.reserve(2 * indices_.capacity());
  }
}

template void NeighbourList::build(const CellList&, Vectors<const float>, const CellList&,
                                   Vectors<const float>, double, Team&, const SearchMask*,
                                   const CellList*);
template void NeighbourList::build(const CellList&, Vectors<const double>, const CellList&,
                                   Vectors<const double>, double, Team&, const SearchMask*,
                                   const CellList*);

}  // namespace sphbench::scalar
