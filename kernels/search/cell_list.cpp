#include "kernels/search/cell_list.hpp"

#include <algorithm>
#include <atomic>
#include <bit>
#include <cmath>
#include <string>
#include <utility>

#include "kernels/base/errors.hpp"

namespace sphbench {
namespace {

// Added before truncation, so that it rounds down and cell coordinates are positive.
constexpr double cell_bias = 1 << 30;
// Cells are a little wider than the support, so that a pair which float rounding puts just inside
// it is never two cells apart.
constexpr double cell_margin = 1 + 1e-5;
constexpr std::size_t first_tile_capacity = 256;

constexpr std::array<Index, Tile::cells + 1> empty_tile{};

Index cell_along(double coordinate, double inverse_size) {
  return static_cast<Index>(static_cast<std::int32_t>(coordinate * inverse_size + cell_bias));
}

template <class Real>
bool is_in_range(Real x, Real y, Real z, Real limit) {
  // Summed rather than chained with &&, so that loops over this vectorise. NaN fails.
  return int{std::abs(x) <= limit} + int{std::abs(y) <= limit} + int{std::abs(z) <= limit} == 3;
}

template <class Real>
[[noreturn]] void throw_for_first_stray(const VectorField<Real>& position, Real limit) {
  std::size_t i = 0;
  while (is_in_range(position.x[i], position.y[i], position.z[i], limit)) ++i;
  const Vec3<Real> x = position[i];
  if (std::isfinite(x.x) && std::isfinite(x.y) && std::isfinite(x.z)) {
    throw ParticleError(i, "the position is more than 1e9 support radii from the origin");
  }
  throw ParticleError(i, "the position is not a finite number");
}

}  // namespace

CellList::CellList(double support) : reach_(support), cell_size_(support * cell_margin) {
  tiles_.reserve(first_tile_capacity);
  rebuild_hash();
}

template <class Real>
void CellList::sort(const VectorField<Real>& position, Team& team) {
  const std::size_t count = position.size();
  const std::size_t blocks = Team::blocks(count);
  order_.resize(count);
  cell_in_tile_.resize(count);
  runs_of_block_.resize(blocks);
  runs_.reserve(count);
  grouped_runs_.reserve(count);

  run_count_ = 0;
  std::atomic<bool> stray = false;
  team.for_each(blocks, [&](std::size_t block, std::size_t /*worker*/) {
    if (!locate_block(position, block)) stray = true;
  });
  if (stray) throw_for_first_stray(position, static_cast<Real>(position_limit()));

  collect_tiles();
  group_runs_by_tile();
  cell_starts_.reserve(tiles_.capacity() * (Tile::cells + 1));
  std::atomic<bool> crowded = false;
  team.for_each(tiles_.size(), [&](std::size_t tile, std::size_t /*worker*/) {
    sort_tile(tile);
    if (first_in_crowded_cell(tile) != none) crowded = true;
  });
  for (std::size_t tile = 0; crowded; ++tile) {
    if (const Index i = first_in_crowded_cell(tile); i != none) {
      throw ParticleError(i, "more than " + std::to_string(max_particles_per_cell) +
                                 " particles share this one's cell, which is one support radius "
                                 "wide; the radius is far too large for these positions");
    }
  }
}

template <class Real>
bool CellList::locate_block(const VectorField<Real>& position, std::size_t block) {
  const std::size_t begin = block * Team::block_size;
  const std::size_t count = std::min(Team::block_size, position.size() - begin);
  const Real* x = position.x.data() + begin;
  const Real* y = position.y.data() + begin;
  const Real* z = position.z.data() + begin;

  const auto limit = static_cast<Real>(position_limit());
  Index in_range = 0;
  for (std::size_t i = 0; i < count; ++i) in_range += Index{is_in_range(x[i], y[i], z[i], limit)};
  if (in_range != count) return false;

  // Left uninitialised: this is the hot loop of the sort.
  std::array<std::int32_t, Team::block_size> tile_x;
  std::array<std::int32_t, Team::block_size> tile_y;
  std::array<std::int32_t, Team::block_size> tile_z;
  const auto cell_of = [inverse = 1 / cell_size_](Real coordinate) {
    return cell_along(coordinate, inverse);
  };
  std::uint8_t* cell_in_tile = cell_in_tile_.data() + begin;
#pragma omp simd
  for (std::size_t i = 0; i < count; ++i) {
    const Index cell_x = cell_of(x[i]);
    const Index cell_y = cell_of(y[i]);
    const Index cell_z = cell_of(z[i]);
    tile_x[i] = static_cast<std::int32_t>(cell_x / Tile::cells_x);
    tile_y[i] = static_cast<std::int32_t>(cell_y / Tile::cells_y);
    tile_z[i] = static_cast<std::int32_t>(cell_z / Tile::cells_z);
    const Index row = cell_z % Tile::cells_z * Tile::cells_y + cell_y % Tile::cells_y;
    cell_in_tile[i] = static_cast<std::uint8_t>(row * Tile::cells_x + cell_x % Tile::cells_x);
  }

  std::array<Index, Team::block_size + 1> run_start;
  Index runs = 1;
  run_start[0] = 0;
  for (Index i = 1; i < count; ++i) {
    run_start[runs] = i;
    runs += Index{((tile_x[i] ^ tile_x[i - 1]) | (tile_y[i] ^ tile_y[i - 1]) |
                   (tile_z[i] ^ tile_z[i - 1])) != 0};
  }
  run_start[runs] = static_cast<Index>(count);

  const Index first_run = std::atomic_ref(run_count_).fetch_add(runs, std::memory_order_relaxed);
  runs_of_block_[block] = {first_run, first_run + runs};
  const auto offset = static_cast<Index>(begin);
  for (Index run = 0; run < runs; ++run) {
    const Index i = run_start[run];
    runs_[first_run + run] = {{tile_x[i], tile_y[i], tile_z[i]},
                              {offset + i, offset + run_start[run + 1]}};
  }
  return true;
}

void CellList::collect_tiles() {
  tiles_.clear();
  rebuild_hash();
  for (Index run = 0; run < run_count_; ++run) {
    const TileCoord& coord = runs_[run].coord;
    if (const std::size_t slot = hash_slot(coord); hash_[slot] == none) {
      hash_[slot] = static_cast<Index>(tiles_.size());
      tiles_.push_back({coord});
      if (tiles_.size() == tiles_.capacity()) {
        tiles_.reserve(4 * tiles_.size());
        rebuild_hash();
      }
    }
  }
  std::sort(tiles_.begin(), tiles_.end(),
            [](const Tile& a, const Tile& b) { return precedes(a.coord, b.coord); });
  rebuild_hash();
}

// A counting sort of the runs, which also gives each tile its range of particles.
void CellList::group_runs_by_tile() {
  runs_end_of_tile_.reserve(tiles_.capacity());
  std::fill_n(runs_end_of_tile_.data(), tiles_.size(), 0);
  for (Run& run : std::span(runs_.data(), run_count_)) {
    run.tile = hash_[hash_slot(run.coord)];
    ++runs_end_of_tile_[run.tile];
    tiles_[run.tile].end += run.particles.size();
  }
  Index runs_before = 0;
  Index particles_before = 0;
  for (std::size_t tile = 0; tile < tiles_.size(); ++tile) {
    runs_before += std::exchange(runs_end_of_tile_[tile], runs_before);
    tiles_[tile].begin = particles_before;
    particles_before = tiles_[tile].end += particles_before;
  }
  for (const IndexRange& runs : runs_of_block_) {
    for (const Run& run : std::span(runs_.data() + runs.begin, runs.size())) {
      grouped_runs_[runs_end_of_tile_[run.tile]++] = run.particles;
    }
  }
}

void CellList::sort_tile(std::size_t tile) {
  const std::span runs(grouped_runs_.data() + (tile == 0 ? 0 : runs_end_of_tile_[tile - 1]),
                       grouped_runs_.data() + runs_end_of_tile_[tile]);
  const std::uint8_t* cell_in_tile = cell_in_tile_.data();
  std::array<Index, Tile::cells> next{};
  for (const IndexRange run : runs) {
    for (Index i = run.begin; i < run.end; ++i) ++next[cell_in_tile[i]];
  }
  Index* starts = cell_starts(tile);
  starts[0] = tiles_[tile].begin;
  for (std::size_t cell = 0; cell < Tile::cells; ++cell) {
    starts[cell + 1] = starts[cell] + std::exchange(next[cell], starts[cell]);
  }
  Index* order = order_.data();
  for (const IndexRange run : runs) {
    for (Index i = run.begin; i < run.end; ++i) order[next[cell_in_tile[i]]++] = i;
  }
}

void CellList::number_from(Index first) {
  for (Tile& tile : tiles_) {
    tile.begin += first;
    tile.end += first;
  }
  for (Index& start : std::span(cell_starts_.data(), tiles_.size() * (Tile::cells + 1)))
    start += first;
}

Index CellList::first_in_crowded_cell(std::size_t tile) const {
  const Index* starts = cell_starts(tile);
  for (std::size_t cell = 0; cell < Tile::cells; ++cell) {
    if (starts[cell + 1] - starts[cell] > max_particles_per_cell) return order_[starts[cell]];
  }
  return none;
}

std::size_t CellList::hash_slot(const TileCoord& coord) const {
  const Vec3<std::uint64_t> c = coord.as<std::uint64_t>();
  const std::uint64_t hash =
      c.x * 0x9E3779B97F4A7C15ULL + c.y * 0xC2B2AE3D27D4EB4FULL + c.z * 0x165667B19E3779F9ULL;
  const std::size_t mask = hash_.size() - 1;
  std::size_t slot = (hash >> 32) & mask;
  while (hash_[slot] != none && tiles_[hash_[slot]].coord != coord) slot = (slot + 1) & mask;
  return slot;
}

void CellList::rebuild_hash() {
  hash_.assign(std::bit_ceil(2 * tiles_.capacity()), none);
  for (Index tile = 0; tile < tiles_.size(); ++tile) hash_[hash_slot(tiles_[tile].coord)] = tile;
}

const Index* CellList::starts_of(const TileCoord& coord) const {
  const Index tile = hash_[hash_slot(coord)];
  return tile == none ? nullptr : cell_starts(tile);
}

std::optional<TileCoord> CellList::tile_at(const Vec3d& x) const {
  // The margin covers the sort's rounding of its limit to a float.
  if (!is_in_range(x.x, x.y, x.z, 1.001 * position_limit())) return std::nullopt;
  const auto along = [inverse = 1 / cell_size_](double coordinate, Index cells) {
    return static_cast<std::int32_t>(cell_along(coordinate, inverse) / cells);
  };
  return TileCoord{along(x.x, Tile::cells_x), along(x.y, Tile::cells_y), along(x.z, Tile::cells_z)};
}

std::span<Index> CellList::order_in_cell_at(const Vec3d& x) {
  const auto along = [inverse = 1 / cell_size_](double coordinate, Index cells) {
    return cell_along(coordinate, inverse) % cells;
  };
  const Index row = along(x.z, Tile::cells_z) * Tile::cells_y + along(x.y, Tile::cells_y);
  const Index* const cell =
      starts_of(tile_at(x).value()) + (row * Tile::cells_x + along(x.x, Tile::cells_x));
  return {order_.data() + cell[0], order_.data() + cell[1]};
}

Window CellList::window(const TileCoord& coord) const {
  Window window;
  for (int z = -1; z <= 1; ++z) {
    for (int y = -1; y <= 1; ++y) {
      for (int x = -1; x <= 1; ++x) {
        const TileCoord near = coord + TileCoord{x, y, z};
        const Index* starts = starts_of(near);
        if (starts == nullptr && foreign_ != nullptr) starts = foreign_->starts_of(near);
        window.starts_[Window::slot(x, y, z)] = starts == nullptr ? empty_tile.data() : starts;
        window.empty_ = window.empty_ && starts == nullptr;
      }
    }
  }
  return window;
}

Vec3d CellList::centre(const Tile& tile) const {
  const auto along = [&](std::int32_t coord, int cells) {
    return ((coord + 0.5) * cells - cell_bias) * cell_size_;
  };
  return {along(tile.coord.x, Tile::cells_x), along(tile.coord.y, Tile::cells_y),
          along(tile.coord.z, Tile::cells_z)};
}

template <class T>
void CellList::reorder(Field<T>& field, Field<T>& spare, Team& team) const {
  spare.resize(field.size());
  team.for_each_particle(
      field.size(), [to = spare.data(), from = field.data(), order = order_.data()](std::size_t i) {
        to[i] = from[order[i]];
      });
  field.swap(spare);
}

template void CellList::reorder(Field<float>&, Field<float>&, Team&) const;
template void CellList::reorder(Field<double>&, Field<double>&, Team&) const;
template void CellList::reorder(Field<Index>&, Field<Index>&, Team&) const;
template void CellList::sort(const VectorField<float>&, Team&);
template void CellList::sort(const VectorField<double>&, Team&);

}  // namespace sphbench
