#pragma once

#include <vector>

#include "kernels/search/search_mask.hpp"
#include "kernels/simd/instruction_set.hpp"

namespace sphbench::simd {

/// Scratch space for each thread of a team.
class Workspaces {
 public:
  explicit Workspaces(std::size_t workers) { floats_.reserve(workers * floats_each); }
  Workspace operator[](std::size_t worker) const { return {&floats_[worker * floats_each]}; }

 private:
  static constexpr std::size_t floats_each = Workspace::arrays * Workspace::stride;
  Scratch<float> floats_;
};

/// Owns the TileLists from one set of query particles to one set of source particles.
class SlicedList {
 public:
  explicit SlicedList(const InstructionSet& isa) : isa_(isa) {}

  /// As scalar::NeighbourList::build. Throws ParticleError if a window has too many particles.
  void build(const CellList& query_cells, Vectors<const float> queries,
             const CellList& source_cells, Vectors<const float> sources, double support,
             const Workspaces& workspaces, Team& team, const SearchMask* mask,
             const CellList* ghost_cells);

  const TileList& of_tile(std::size_t tile) const { return lists_[tile]; }

  /// Follows build(). Prepares the lists of awake_in(), for the particles whose value is above 0.
  void select_awake(const CellList& query_cells, const float* awake, Team& team);
  /// A slice with no such particle has no rows here, and a tile with none has no blocks.
  const TileList& awake_in(std::size_t tile) const { return awake_lists_[tile]; }

  /// The size of an array with one number for each pair.
  std::size_t pair_capacity() const { return offsets_.capacity(); }
  /// Pairs that the passes compute, padding included.
  std::size_t stored_pairs(const CellList& query_cells) const;
  /// The source particles next to the tile's n-th particle.
  std::vector<Index> neighbours(std::size_t tile, std::size_t n) const;

 private:
  std::size_t slices_in(const Tile& tile) const {
    return (tile.end - tile.begin + isa_.width - 1) / isa_.width;
  }
  Index blocks_in(const Window& window) const;

  const InstructionSet& isa_;
  Scratch<TileList> lists_, awake_lists_;
  Scratch<SliceRows> slices_, awake_slices_;
  Scratch<Index> block_sources_;
  Scratch<Offset> offsets_;
  Arena rows_, blocks_;
  std::vector<Arena::Cursor> row_cursors_, block_cursors_;
};

}  // namespace sphbench::simd
