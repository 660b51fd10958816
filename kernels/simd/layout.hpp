#pragma once

// The neighbour layout that the SIMD passes read; docs/architecture.md draws it.
//
// A pass first *stages* a tile: it packs what it needs of every particle in the tile's window into
// 4-float records, in a buffer that stays in the cache. Neighbours are 16-bit offsets into that
// buffer. A *slice* is one vector's width of consecutive particles, one to a lane; its row k holds
// each lane's k-th neighbour, and short lanes are padded with offset 0, a particle far away.

#include <cstddef>
#include <cstdint>

#include "kernels/particle_sets.hpp"
#include "kernels/search/cell_list.hpp"
#include "kernels/threads/arena.hpp"

namespace sphbench::simd {

using Offset = std::uint16_t;

inline constexpr std::size_t max_width = 16;
inline constexpr std::size_t record_floats = 4;
/// Offsets count 8 bytes, the largest scale that x86 addressing applies for free.
inline constexpr std::size_t floats_per_offset = 2;
inline constexpr std::size_t max_records =
    (std::size_t{1} << 16) * floats_per_offset / record_floats;
inline constexpr std::size_t window_rows = std::size_t{Tile::cells_y + 2} * (Tile::cells_z + 2);
/// Outside any support, yet its square is finite.
inline constexpr float far_away = 1e15F;

/// Rows come in twos, and a lane's two offsets share 32 bits.
constexpr std::size_t offset_slot(std::size_t row, std::size_t lane, std::size_t width) {
  return (row & ~std::size_t{1}) * width + 2 * lane + (row & 1);
}

/// Staging transposes within each group of four lanes, which is cheap but permutes the records of
/// a block. Block 0 of the buffer is the padding particle.
constexpr std::size_t record_of(std::size_t block, std::size_t lane, std::size_t width) {
  return (block + 1) * width + lane % 4 * (width / 4) + lane / 4;
}

struct SliceRows {
  Index first = 0, count = 0;
};

/// One tile's neighbours in one set of source particles.
struct TileList {
  /// The first source particle of each vector-wide block to stage.
  Index* block_sources = nullptr;
  Index blocks = 0;
  SliceRows* slices = nullptr;
  Offset* offsets = nullptr;
};

/// One thread's scratch space.
struct Workspace {
  /// Arrays of `stride` floats.
  static constexpr std::size_t arrays = 9 + 2 * max_width;
  /// Room for a whole window, a vector after each row of it and of its ghosts, and some overrun. It
  /// is off the 4 KiB cache-set stride.
  static constexpr std::size_t stride = max_records + (2 * window_rows + 5) * max_width;
  float* floats = nullptr;

  template <class T>
  T* array(std::size_t index) const {
    return reinterpret_cast<T*>(floats + index * stride);
  }
};

/// What the Density pass leaves behind, so that later passes evaluate no kernel.
struct GradientCache {
  /// m W'(r) / r for each fluid pair, row by row.
  float* weights = nullptr;
  /// The sum of m grad W over fluid neighbours and psi grad W over boundary neighbours.
  Vectors<float> sum;
  /// The sum of |m grad W|^2 over fluid neighbours.
  float* sum_of_squares = nullptr;
};

/// Everything that a pass needs to work on one tile.
struct TileJob {
  const ParticleSets<float>& sets;
  IndexRange particles;
  Vec3<float> centre;
  TileList fluid, boundary;
  GradientCache gradients;
  /// A second number for each fluid pair, for passes that ask for it.
  float* coefficients;
  Workspace workspace;
};

/// Everything that the search needs to fill one TileList.
struct SearchJob {
  Vectors<const float> queries, sources;
  const Window& query_window;
  const Window& source_window;
  IndexRange particles;
  float support;
  /// Comes with room for the blocks and the slices.
  const TileList& list;
  Arena& rows;
  Arena::Cursor& cursor;
  Workspace workspace;
  /// Null for all. Cells that it leaves out get empty lists.
  const std::uint8_t* searched = nullptr;
  /// More sources, staged after those of `source_window`. Null if there are none.
  const Window* ghost_window = nullptr;
};

/// Calls visit(y, z, first_x, last_x, cell_starts) for each contiguous run of a window, in the
/// order in which they are staged.
template <class Visit>
void for_each_run(const Window& window, const Visit& visit) {
  for (int z = -1; z <= Tile::cells_z; ++z) {
    for (int y = -1; y <= Tile::cells_y; ++y) {
      visit(y, z, -1, -1, window.starts_from(-1, y, z));
      visit(y, z, 0, Tile::cells_x - 1, window.starts_from(0, y, z));
      visit(y, z, Tile::cells_x, Tile::cells_x, window.starts_from(Tile::cells_x, y, z));
    }
  }
}

}  // namespace sphbench::simd
