#include "kernels/simd/sliced_list.hpp"

#include <algorithm>
#include <atomic>
#include <bit>

#include "kernels/base/errors.hpp"

namespace sphbench::simd {
namespace {

constexpr std::size_t chunk_pairs = 1 << 16;
constexpr std::size_t chunk_blocks = 1 << 12;
// First sizes. Pages that stay unused cost nothing, and the arrays double when they prove small.
constexpr std::size_t expected_neighbours = 64;
constexpr std::size_t expected_staged_per_particle = 16;

}  // namespace

Index SlicedList::blocks_in(const Window& window) const {
  if (window.empty()) return 0;
  const auto width = static_cast<Index>(isa_.width);
  const int shift = std::countr_zero(width);
  Index blocks = 0;
  for_each_run(window, [&](int /*y*/, int /*z*/, int first_x, int last_x, const Index* starts) {
    blocks += (starts[last_x - first_x + 1] - starts[0] + width - 1) >> shift;
  });
  return blocks;
}

void SlicedList::build(const CellList& query_cells, Vectors<const float> queries,
                       const CellList& source_cells, Vectors<const float> sources, double support,
                       const Workspaces& workspaces, Team& team, const SearchMask* mask,
                       const CellList* ghost_cells) {
  const std::span<const Tile> tiles = query_cells.tiles();
  const std::size_t count = query_cells.order().size();
  const std::size_t chunks = team.size() + 1;
  lists_.reserve(query_cells.tile_capacity());
  slices_.reserve(count / isa_.width + query_cells.tile_capacity());
  offsets_.reserve(count * expected_neighbours + chunks * chunk_pairs);
  block_sources_.reserve(count * expected_staged_per_particle / isa_.width + chunks * chunk_blocks);

  std::atomic<std::size_t> crowded_tile = tiles.size();
  const auto search_tile = [&](std::size_t t, std::size_t worker) {
    const Tile& tile = tiles[t];
    lists_[t] = {};
    if (mask != nullptr && !mask->has_tile(t)) return;
    const Window window = source_cells.window(tile.coord);
    const std::optional<Window> ghosts = ghost_window(ghost_cells, tile.coord);
    const Index blocks = blocks_in(window) + (ghosts ? blocks_in(*ghosts) : 0);
    Arena::Cursor& block_cursor = block_cursors_[worker];
    if ((blocks + 1) * isa_.width > max_records) {
      crowded_tile = t;
    } else if (blocks > 0 && blocks_.make_room(block_cursor, blocks)) {
      // Each earlier tile has at most one short slice, so these ranges never overlap.
      lists_[t] = {&block_sources_[block_cursor.next], blocks,
                   &slices_[tile.begin / isa_.width + t], offsets_.data()};
      block_cursor.next += blocks;
      isa_.search({queries, sources,
                   &query_cells == &source_cells ? window : query_cells.window(tile.coord), window,
                   IndexRange{tile.begin, tile.end}, static_cast<float>(support), lists_[t], rows_,
                   row_cursors_[worker], workspaces[worker],
                   mask != nullptr ? mask->particles() : nullptr, ghosts ? &*ghosts : nullptr});
    }
  };

  for (;;) {
    rows_.reset(offsets_.capacity() / isa_.width, chunk_pairs / isa_.width);
    blocks_.reset(block_sources_.capacity(), chunk_blocks);
    row_cursors_.assign(team.size(), {});
    block_cursors_.assign(team.size(), {});
    team.for_each(tiles.size(), search_tile);
    if (crowded_tile < tiles.size()) {
      throw ParticleError(query_cells.order()[tiles[crowded_tile].begin],
                          "the cells around this particle average more than 85 particles, the "
                          "limit of the SIMD back ends; use a support of at most 4 spacings, or "
                          "the scalar or reference back end");
    }
    if (!rows_.overflowed() && !blocks_.overflowed()) return;
    if (rows_.overflowed()) offsets_.reserve(2 * offsets_.capacity());
    if (blocks_.overflowed()) block_sources_.reserve(2 * block_sources_.capacity());
  }
}

void SlicedList::select_awake(const CellList& query_cells, const float* awake, Team& team) {
  awake_lists_.reserve(lists_.capacity());
  awake_slices_.reserve(slices_.capacity());
  team.for_each(query_cells.tiles().size(), [&](std::size_t t, std::size_t /*worker*/) {
    const Tile& tile = query_cells.tiles()[t];
    TileList& list = awake_lists_[t] = lists_[t];
    if (list.blocks == 0) return;
    list.slices = &awake_slices_[static_cast<std::size_t>(list.slices - slices_.data())];
    bool any = false;
    for (std::size_t s = 0; s < slices_in(tile); ++s) {
      const float* first = awake + tile.begin + s * isa_.width;
      const bool is_awake = std::any_of(first, std::min(first + isa_.width, awake + tile.end),
                                        [](float value) { return value > 0; });
      list.slices[s] = is_awake ? lists_[t].slices[s] : SliceRows{};
      any = any || is_awake;
    }
    if (!any) list = {};
  });
}

std::size_t SlicedList::stored_pairs(const CellList& query_cells) const {
  std::size_t rows = 0;
  for (std::size_t t = 0; t < query_cells.tiles().size(); ++t) {
    if (lists_[t].blocks == 0) continue;
    for (std::size_t s = 0; s < slices_in(query_cells.tiles()[t]); ++s) {
      rows += lists_[t].slices[s].count;
    }
  }
  return rows * isa_.width;
}

std::vector<Index> SlicedList::neighbours(std::size_t tile, std::size_t n) const {
  const TileList& list = lists_[tile];
  const std::size_t width = isa_.width;
  std::vector<Index> result;
  if (list.blocks == 0) return result;
  const SliceRows rows = list.slices[n / width];
  for (std::size_t row = rows.first; row < rows.first + rows.count; ++row) {
    const std::size_t record =
        list.offsets[offset_slot(row, n % width, width)] * floats_per_offset / record_floats;
    if (record == 0) continue;
    const std::size_t block = record / width - 1;
    Index lane = 0;
    while (record_of(block, lane, width) != record) ++lane;
    result.push_back(list.block_sources[block] + lane);
  }
  return result;
}

}  // namespace sphbench::simd
