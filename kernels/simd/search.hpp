#pragma once

#include <algorithm>
#include <array>
#include <bit>

#include "kernels/simd/lanes.hpp"

namespace sphbench::simd {

/// Fills one tile's neighbour list in three steps: copy the window's particles side by side; for
/// each cell keep those near its particles' bounding box; test the cell's particles against these.
template <class Isa>
class TileSearch {
 public:
  explicit TileSearch(const SearchJob& job)
      : job_(job),
        window_(points(0)),
        near_(points(4)),
        found_(job.workspace.floats + 8 * Workspace::stride),
        same_set_(job.queries.x == job.sources.x),
        support_squared_(job.support * job.support) {}

  void run() {
    copy_window(job_.source_window, owned_);
    if (job_.ghost_window != nullptr) copy_window(*job_.ghost_window, ghosts_);
    for (int z = 0; z < Tile::cells_z; ++z) {
      for (int y = 0; y < Tile::cells_y; ++y) {
        for (int x = 0; x < Tile::cells_x; ++x) search_cell(x, y, z);
      }
    }
    if (written_ < job_.particles.size()) write_slice(job_.particles.size() - written_);
  }

 private:
  using Floats = typename Isa::Floats;
  using Vector = Vec3<Floats>;
  static constexpr std::size_t width = Isa::width;
  /// Particles tested at once. They share the candidates' loads and the loop's mispredicted exit.
  static constexpr std::size_t group = 4;
  /// Lists wait in a ring until they make a whole slice.
  static constexpr std::size_t ring = 2 * width;
  static constexpr float no_offset = -1;
  static constexpr float block_offsets{width * (record_floats / floats_per_offset)};

  /// Offsets travel as floats, so one compress serves all four arrays.
  struct Points {
    Vectors<float> position;
    float* offset;

    void store(std::size_t i, const Vector& x, Floats offsets) const {
      x.x.store_unaligned(position.x + i);
      x.y.store_unaligned(position.y + i);
      x.z.store_unaligned(position.z + i);
      offsets.store_unaligned(offset + i);
    }
  };

  Points points(std::size_t first_array) const {
    constexpr std::size_t stride = Workspace::stride;
    float* first = job_.workspace.floats + first_array * stride;
    return {{first, first + stride, first + 2 * stride}, first + 3 * stride};
  }

  /// Where each cell of a window starts in window_, and then where the last ends.
  struct CellStarts {
    std::array<Index, (Tile::cells_x + 2) * (Tile::cells_y + 2) * (Tile::cells_z + 2) + 1> all;

    /// x runs from -1 to one past the last cell.
    Index& at(int x, int y, int z) {
      const int slot = ((z + 1) * (Tile::cells_y + 2) + y + 1) * (Tile::cells_x + 2) + x + 1;
      return all[static_cast<std::size_t>(slot)];
    }
  };

  void copy_window(const Window& window, CellStarts& starts) {
    Floats offsets = Lanes<Isa>::constant([](std::size_t lane) {
      return record_of(0, lane, width) * record_floats / floats_per_offset;
    });
    offsets += static_cast<float>(blocks_) * block_offsets;
    Index* block_source = job_.list.block_sources + blocks_;
    Index copied = copied_;
    for_each_run(window, [&](int y, int z, int first_x, int last_x, IndexRange run) {
      for (int x = first_x; x <= last_x; ++x) {
        starts.at(x, y, z) = copied + (window.cells(first_x, x - 1, y, z).end - run.begin);
      }
      for (Index i = 0; i < run.size(); i += Index{width}) {
        *block_source++ = run.begin + i;
        window_.store(copied + i, Lanes<Isa>::load(job_.sources, run.begin + i), offsets);
        offsets += block_offsets;
      }
      copied += run.size();
    });
    starts.all.back() = copied_ = copied;
    blocks_ = static_cast<std::size_t>(block_source - job_.list.block_sources);
  }

  void search_cell(int x, int y, int z) {
    const IndexRange cell = job_.query_window.cell(x, y, z);
    if (cell.size() == 0) return;
    const bool wanted = job_.searched == nullptr || job_.searched[cell.begin] != 0;
    const std::size_t candidates = wanted ? keep_near(cell, x, y, z) : 0;
    for (Index i = cell.begin; i < cell.end; i += Index{group}) {
      const std::size_t count = std::min<std::size_t>(group, cell.end - i);
      const float* own_offsets = window_.offset + owned_.at(x, y, z) + (i - cell.begin);
      if (count > group / 2) {
        test<group>(i, count, own_offsets, candidates);
      } else {
        test<group / 2>(i, count, own_offsets, candidates);
      }
      if (i + count - job_.particles.begin >= written_ + width) write_slice(width);
    }
  }

  std::size_t keep_near(IndexRange cell, int x, int y, int z) {
    Vec3<float> low = job_.queries[cell.begin];
    Vec3<float> high = low;
    for (Index i = cell.begin + 1; i < cell.end; ++i) {
      const Vec3<float> p = job_.queries[i];
      low = {std::min(low.x, p.x), std::min(low.y, p.y), std::min(low.z, p.z)};
      high = {std::max(high.x, p.x), std::max(high.y, p.y), std::max(high.z, p.z)};
    }
    const Vector box_low = Lanes<Isa>::splat(low);
    const Vector box_high = Lanes<Isa>::splat(high);
    // Rounding differs from the exact test's, so this one errs towards keeping.
    const Floats limit(support_squared_ * 1.0001F);
    const Points window = window_;
    const Points near = near_;

    std::size_t kept = 0;
    const auto keep_from = [&](CellStarts& starts) {
      for (int dz = -1; dz <= 1; ++dz) {
        for (int dy = -1; dy <= 1; ++dy) {
          const std::size_t end = starts.at(x + 2, y + dy, z + dz);
          for (std::size_t j = starts.at(x - 1, y + dy, z + dz); j < end; j += width) {
            const Vector p = Lanes<Isa>::load(window.position, j);
            const Vector gap = p - Vector{min(max(p.x, box_low.x), box_high.x),
                                          min(max(p.y, box_low.y), box_high.y),
                                          min(max(p.z, box_low.z), box_high.z)};
            const unsigned in_row = (1U << std::min(end - j, width)) - 1;
            const unsigned keep = Isa::less(dot(gap, gap), limit) & in_row;
            near.store(
                kept,
                {Isa::compress(p.x, keep), Isa::compress(p.y, keep), Isa::compress(p.z, keep)},
                Isa::compress(Lanes<Isa>::load(window.offset + j), keep));
            kept += static_cast<std::size_t>(std::popcount(keep));
          }
        }
      }
    };
    keep_from(owned_);
    if (job_.ghost_window != nullptr) keep_from(ghosts_);
    near.store(kept, Lanes<Isa>::splat({far_away, far_away, far_away}), Floats(0.0F));
    return kept;
  }

  /// Tests `Size` particles from `first`. Those past `count` write to ring slots that are not yet
  /// in use.
  template <std::size_t Size>
  void test(Index first, std::size_t count, const float* own_offsets, std::size_t candidates) {
    const std::size_t first_slot = first - job_.particles.begin;
    std::array<Vector, Size> x_i;
    std::array<Floats, Size> own;
    std::array<float*, Size> out;
    for (std::size_t k = 0; k < Size; ++k) {
      x_i[k] = Lanes<Isa>::splat(job_.queries[first + k]);
      own[k] = Floats(same_set_ ? own_offsets[k] : no_offset);
      out[k] = list_of(first_slot + k);
    }
    const Floats limit(support_squared_);
    const Points near = near_;
    for (std::size_t j = 0; j < candidates; j += width) {
      const Vector x_j = Lanes<Isa>::load(near.position, j);
      const Floats offsets = Lanes<Isa>::load(near.offset + j);
      for (std::size_t k = 0; k < Size; ++k) {
        const Vector x_ij = x_i[k] - x_j;
        const unsigned keep = Isa::less_and_unequal(dot(x_ij, x_ij), limit, offsets, own[k]);
        Isa::compress(offsets, keep).store_unaligned(out[k]);
        out[k] += std::popcount(keep);
      }
    }
    for (std::size_t k = 0; k < Size; ++k) {
      lengths_[(first_slot + k) % ring] =
          k < count ? static_cast<float>(out[k] - list_of(first_slot + k)) : 0;
    }
  }

  float* list_of(std::size_t slot) const { return found_ + slot % ring * Workspace::stride; }

  /// Turns the next `count` lists from rows into columns.
  void write_slice(std::size_t count) {
    float* lengths = &lengths_[written_ % ring];
    std::fill(lengths + count, lengths + width, 0.0F);
    const float* lists = list_of(written_);
    SliceRows& slice = job_.list.slices[written_ / width];
    written_ += width;

    Index rows = 0;
    for (std::size_t lane = 0; lane < width; ++lane) {
      rows = std::max(rows, static_cast<Index>(static_cast<int>(lengths[lane])));
    }
    rows += rows % 2;
    if (!job_.rows.make_room(job_.cursor, rows + 2)) return;  // Rows are written in fours.
    slice = {static_cast<Index>(job_.cursor.next), rows};
    Offset* to = job_.list.offsets + job_.cursor.next * width;
    job_.cursor.next += rows;

    Floats left = Lanes<Isa>::load(lengths);
    for (std::size_t row = 0; row < rows; row += 4, to += 4 * width, left -= 4.0F) {
      const auto [v, last] = Lanes<Isa>::gather(
          [&](std::size_t lane) { return lists + lane * Workspace::stride + row; });
      const auto padded = [&](float k, Floats offsets) {
        return select(left > k, offsets, Floats(0.0F));
      };
      Isa::store_interleaved(to, padded(0, v.x), padded(1, v.y));
      Isa::store_interleaved(to + 2 * width, padded(2, v.z), padded(3, last));
    }
  }

  const SearchJob& job_;
  const Points window_, near_;
  float* const found_;
  const bool same_set_;
  const float support_squared_;
  CellStarts owned_, ghosts_;
  Index copied_ = 0;
  std::size_t blocks_ = 0;
  std::array<float, ring> lengths_{};
  std::size_t written_ = 0;
};

}  // namespace sphbench::simd
