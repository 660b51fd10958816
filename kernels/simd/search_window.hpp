#pragma once

#include <array>

#include "kernels/simd/lanes.hpp"

namespace sphbench::simd {

/// Particles side by side, each with the offset of its record.
struct Points {
  static constexpr std::size_t arrays = 4;
  Vectors<float> position;
  Offset* offset;

  static Points in(Workspace space, std::size_t first) {
    return {
        {space.array<float>(first), space.array<float>(first + 1), space.array<float>(first + 2)},
        space.array<Offset>(first + 3)};
  }

  template <class Floats>
  void store(std::size_t i, const Vec3<Floats>& x) const {
    x.x.store_unaligned(position.x + i);
    x.y.store_unaligned(position.y + i);
    x.z.store_unaligned(position.z + i);
  }

  /// Lets a loop read past the last point, with no mask.
  template <class Isa>
  void end_at(std::size_t i) const {
    store(i, Lanes<Isa>::splat({far_away, far_away, far_away}));
  }
};

/// Where each cell of a window starts among its points.
class CellStarts {
 public:
  /// x runs from -1 to two past the tile's last cell, where the row ends.
  Index& at(int x, int y, int z) { return all_[slot(x, y, z)]; }
  Index at(int x, int y, int z) const { return all_[slot(x, y, z)]; }

 private:
  static std::size_t slot(int x, int y, int z) {
    const int slot = ((z + 1) * (Tile::cells_y + 2) + y + 1) * (Tile::cells_x + 3) + x + 1;
    return static_cast<std::size_t>(slot);
  }

  std::array<Index, window_rows*(Tile::cells_x + 3)> all_;
};

/// A copy of the particles in and around a tile, row by row. It also fills in the list's blocks.
/// What follows any three cells of a row is out of reach of the middle one.
template <class Isa>
class SearchWindow {
 public:
  explicit SearchWindow(const SearchJob& job) : points(Points::in(job.workspace, 0)), job_(job) {
    copy(job.source_window, owned);
    if (job.ghost_window != nullptr) copy(*job.ghost_window, ghosts);
  }

  const Points points;
  CellStarts owned, ghosts;

 private:
  using Offsets = typename Lanes<Isa>::Offsets;
  static constexpr std::size_t width = Isa::width;
  static constexpr Offset block_offsets{width * (record_floats / floats_per_offset)};

  void copy(const Window& window, CellStarts& starts) {
    // A vector of offsets is twice as long as a block.
    Offsets offsets = Lanes<Isa>::constant_offsets([](std::size_t lane) {
      return record_of(0, lane % width, width) * record_floats / floats_per_offset;
    });
    offsets += static_cast<Offset>(blocks_ * block_offsets);
    const Points to = points;
    const Vectors<const float> sources = job_.sources;
    Index* block_source = job_.list.block_sources + blocks_;
    Index copied = copied_;
    for_each_run(window, [&](int y, int z, int first_x, int last_x, const Index* cell_starts) {
      const IndexRange run{cell_starts[0], cell_starts[last_x - first_x + 1]};
      for (int x = first_x; x <= last_x; ++x) {
        starts.at(x, y, z) = copied + (cell_starts[x - first_x] - run.begin);
      }
      for (Index i = 0; i < run.size(); i += Index{width}) {
        *block_source++ = run.begin + i;
        to.store(copied + i, Lanes<Isa>::load(sources, run.begin + i));
        offsets.store_unaligned(to.offset + copied + i);
        offsets += block_offsets;
      }
      copied += run.size();
      if (last_x < Tile::cells_x) return;
      starts.at(last_x + 1, y, z) = copied;
      to.template end_at<Isa>(copied);
      copied += Index{width};
    });
    copied_ = copied;
    blocks_ = static_cast<std::size_t>(block_source - job_.list.block_sources);
  }

  const SearchJob& job_;
  Index copied_ = 0;
  std::size_t blocks_ = 0;
};

}  // namespace sphbench::simd
