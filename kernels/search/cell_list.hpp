#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <tuple>
#include <vector>

#include "kernels/base/field.hpp"
#include "kernels/threads/team.hpp"

namespace sphbench {

using TileCoord = Vec3<std::int32_t>;

/// A box of cells, and the range of sorted particles in it. It is the unit of parallel work.
struct Tile {
  static constexpr int cells_x = 8, cells_y = 4, cells_z = 4;
  static constexpr std::size_t cells = std::size_t{cells_x} * cells_y * cells_z;

  TileCoord coord;
  Index begin = 0, end = 0;
};

/// The order of sorted tiles.
inline bool precedes(const TileCoord& a, const TileCoord& b) {
  return std::tie(a.z, a.y, a.x) < std::tie(b.z, b.y, b.x);
}

struct IndexRange {
  Index begin = 0, end = 0;
  Index size() const { return end - begin; }
};

/// The cells of one tile and the layer around it. Cell coordinates count from the tile's corner,
/// so they run from -1 to the tile's size.
class Window {
 public:
  /// The first particle of this cell, and of those that follow it in its tile.
  const Index* starts_from(int x, int y, int z) const {
    const int side_x = side(x, Tile::cells_x);
    const int side_y = side(y, Tile::cells_y);
    const int side_z = side(z, Tile::cells_z);
    const Index* row = starts_[slot(side_x, side_y, side_z)] +
                       std::ptrdiff_t{(z - side_z * Tile::cells_z) * Tile::cells_y +
                                      (y - side_y * Tile::cells_y)} *
                           Tile::cells_x;
    return row + (x - side_x * Tile::cells_x);
  }
  IndexRange cell(int x, int y, int z) const {
    const Index* starts = starts_from(x, y, z);
    return {starts[0], starts[1]};
  }

  /// True when none of the 27 tiles exists.
  bool empty() const { return empty_; }

 private:
  friend class CellList;
  static int side(int cell, int size) { return cell < 0 ? -1 : (cell >= size ? 1 : 0); }
  static std::size_t slot(int x, int y, int z) {
    const int slot = 9 * z + 3 * y + x + 13;
    return static_cast<std::size_t>(slot);
  }

  std::array<const Index*, 27> starts_{};
  bool empty_ = true;
};

/// Sorts particles by tile, then by cell. Only occupied tiles exist, so memory follows the
/// particles and not their bounding box.
class CellList {
 public:
  /// Cell coordinates are 32-bit integers.
  static constexpr double max_supports_from_origin = 1e9;
  /// Water has about 8 to a cell. Far more means a wrong radius, and a quadratic cost.
  static constexpr Index max_particles_per_cell = 1024;

  explicit CellList(double support);

  /// Computes order(). Particles of one cell keep their present order. Throws ParticleError.
  template <class Real>
  void sort(const VectorField<Real>& position, Team& team);

  /// For ghosts, which follow the owned particles: until the next sort, tiles and cells count their
  /// particles from `first`.
  void number_from(Index first);

  /// Windows then also show these tiles, which are another rank's and none of ours.
  void adjoin(const CellList* foreign) { foreign_ = foreign; }
  const CellList* foreign() const { return foreign_; }

  /// The part of order() for the cell that a sorted position lies in. The caller may permute it.
  std::span<Index> order_in_cell_at(const Vec3d& x);

  /// order()[k] is the index, before the sort, of the particle that belongs at k.
  std::span<const Index> order() const { return order_; }
  std::span<const Tile> tiles() const { return tiles_; }
  /// Room for this many tiles exists. It grows rarely, so per-tile arrays are sized by it.
  std::size_t tile_capacity() const { return tiles_.capacity(); }
  /// The first particle of each of the tile's cells, and then its end.
  Index* cell_starts(std::size_t tile) const { return &cell_starts_[tile * (Tile::cells + 1)]; }
  Window window(const TileCoord& coord) const;
  Vec3d centre(const Tile& tile) const;
  /// The support that it was made for, and the slightly greater width of a cell.
  double reach() const { return reach_; }
  double cell_size() const { return cell_size_; }
  /// Where sort() would put a position. Empty for one that it would refuse.
  std::optional<TileCoord> tile_at(const Vec3d& x) const;

  /// Puts a field into sorted order. `spare` is left with arbitrary values. T is float, double or
  /// Index.
  template <class T>
  void reorder(Field<T>& field, Field<T>& spare, Team& team) const;

  template <class T>
  void reorder(VectorField<T>& field, Field<T>& spare, Team& team) const {
    for (Field<T>* axis : {&field.x, &field.y, &field.z}) reorder(*axis, spare, team);
  }

 private:
  /// Consecutive particles in one tile. Input that was sorted a step ago has few of these.
  struct Run {
    TileCoord coord;
    IndexRange particles;
    Index tile = 0;
  };
  static constexpr Index none = ~Index{0};

  template <class Real>
  bool locate_block(const VectorField<Real>& position, std::size_t block);
  void collect_tiles();
  void group_runs_by_tile();
  void sort_tile(std::size_t tile);
  Index first_in_crowded_cell(std::size_t tile) const;
  /// Null if there is no such tile.
  const Index* starts_of(const TileCoord& coord) const;
  std::size_t hash_slot(const TileCoord& coord) const;
  void rebuild_hash();

  double position_limit() const { return max_supports_from_origin * cell_size_; }

  double reach_, cell_size_;
  const CellList* foreign_ = nullptr;
  Field<Index> order_;
  Field<std::uint8_t> cell_in_tile_;
  std::vector<Tile> tiles_;
  std::vector<Index> hash_;
  Scratch<Index> cell_starts_;

  Scratch<Run> runs_;
  Index run_count_ = 0;
  std::vector<IndexRange> runs_of_block_;
  Scratch<IndexRange> grouped_runs_;
  Scratch<Index> runs_end_of_tile_;
};

/// The ghosts around a tile, if there are any.
inline std::optional<Window> ghost_window(const CellList* ghosts, const TileCoord& coord) {
  if (ghosts == nullptr) return std::nullopt;
  const Window window = ghosts->window(coord);
  return window.empty() ? std::nullopt : std::optional(window);
}

}  // namespace sphbench
