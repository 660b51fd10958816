#pragma once

#include <algorithm>
#include <array>

#include "kernels/simd/search_window.hpp"
#include "kernels/simd/slice_writer.hpp"

namespace sphbench::simd {

/// Fills one tile's neighbour list in three steps: copy the window's particles side by side; for
/// each cell keep those near its particles' bounding box; test the cell's particles against these.
template <class Isa>
class TileSearch {
 public:
  explicit TileSearch(const SearchJob& job)
      : job_(job),
        window_(job),
        near_(Points::in(job.workspace, Points::arrays)),
        steps_(job.workspace.array<std::int32_t>(2 * Points::arrays)),
        writer_(job, 2 * Points::arrays + 1),
        support_squared_(job.support * job.support) {}

  void run() {
    for (int z = 0; z < Tile::cells_z; ++z) {
      for (int y = 0; y < Tile::cells_y; ++y) {
        for (int x = 0; x < Tile::cells_x; ++x) search_cell(x, y, z);
      }
    }
    writer_.finish();
  }

 private:
  using Floats = typename Isa::Floats;
  using Ints = xsimd::batch<std::int32_t, typename Floats::arch_type>;
  using Vector = Vec3<Floats>;
  static constexpr std::size_t width = Isa::width;
  /// Particles tested at once. They share the candidates' loads and the loop's mispredicted exit.
  static constexpr std::size_t group = 4;
  /// So few tests, as in a plane, cost less than the filter that would halve them.
  static constexpr std::size_t most_unfiltered_steps = 12;

  void search_cell(int x, int y, int z) {
    const IndexRange cell = job_.query_window.cell(x, y, z);
    if (cell.size() == 0) return;
    const bool wanted = job_.searched == nullptr || job_.searched[cell.begin] != 0;
    const std::size_t steps = wanted ? list_steps(x, y, z) : 0;
    if (steps == 0) return writer_.skip(cell.size());
    const Offset* own = window_.points.offset + window_.owned.at(x, y, z);
    if (steps * ((cell.size() + group - 1) / group) <= most_unfiltered_steps) {
      return test_cell(cell, own, window_.points, steps, [starts = steps_](std::size_t k) {
        return static_cast<std::size_t>(starts[k]);
      });
    }
    const std::size_t candidates = keep_near(cell, steps);
    if (candidates == 0) return writer_.skip(cell.size());
    test_cell(cell, own, near_, (candidates + width - 1) / width,
              [](std::size_t k) { return k * width; });
  }

  /// Against the vectors of `points` that start at start_of(0), start_of(1) and so on.
  template <class StartOf>
  void test_cell(IndexRange cell, const Offset* own, Points points, std::size_t vectors,
                 StartOf start_of) {
    for (Index i = cell.begin; i < cell.end; i += Index{group}, own += group) {
      const std::size_t count = std::min<std::size_t>(group, cell.end - i);
      if (count > group / 2) {
        test<group>(i, own, points, vectors, start_of);
      } else {
        test<group / 2>(i, own, points, vectors, start_of);
      }
      writer_.accept(count);
    }
  }

  /// Lists where each vector of the 27 cells starts, so that one loop reads them all: nine short
  /// ones would each end in a mispredicted branch. The cell's own row is first, so that a particle
  /// is soon found in its own list.
  std::size_t list_steps(int x, int y, int z) {
    const Ints strides = to_int(Lanes<Isa>::constant([](std::size_t l) { return l * width; }));
    std::int32_t* const steps = steps_;
    std::size_t count = 0;
    const auto add_rows = [&](const CellStarts& starts) {
#pragma GCC unroll 3
      for (const int dz : {0, -1, 1}) {
#pragma GCC unroll 3
        for (const int dy : {0, -1, 1}) {
          const Index begin = starts.at(x - 1, y + dy, z + dz);
          const std::size_t vectors =
              (starts.at(x + 2, y + dy, z + dz) - begin + width - 1) / width;
          std::size_t k = 0;
          do {
            (strides + static_cast<std::int32_t>(begin + k * width))
                .store_unaligned(steps + count + k);
          } while ((k += width) < vectors);
          count += vectors;
        }
      }
    };
    add_rows(window_.owned);
    if (job_.ghost_window != nullptr) add_rows(window_.ghosts);
    return count;
  }

  std::size_t keep_near(IndexRange cell, std::size_t steps) {
    const auto [low, high] = bounds_of(cell);
    // Rounding differs from the exact test's, so this one errs towards keeping.
    const Floats limit(support_squared_ * 1.0001F);
    const Points window = window_.points;
    const Points near = near_;
    std::size_t kept = 0;
    for (const std::int32_t step : std::span(steps_, steps)) {
      const auto j = static_cast<std::size_t>(step);
      const Vector p = Lanes<Isa>::load(window.position, j);
      const Vector gap = p - Vector{min(max(p.x, low.x), high.x), min(max(p.y, low.y), high.y),
                                    min(max(p.z, low.z), high.z)};
      const Selection keep = Isa::shorter(gap, limit);
      Isa::compress(p.x, keep).store_unaligned(near.position.x + kept);
      Isa::compress(p.y, keep).store_unaligned(near.position.y + kept);
      Isa::compress(p.z, keep).store_unaligned(near.position.z + kept);
      Isa::store_compressed(near.offset + kept, Isa::load_offsets(window.offset + j), keep);
      kept += keep.count;
    }
    near.template end_at<Isa>(kept);
    return kept;
  }

  std::array<Vector, 2> bounds_of(IndexRange cell) const {
    const Vector first = Lanes<Isa>::splat(job_.queries[cell.begin]);
    Vector low = first;
    Vector high = first;
    const Floats lane = Lanes<Isa>::constant([](std::size_t l) { return l; });
    // Two vectors at a time, which is enough for most cells.
    for (std::size_t i = cell.begin; i < cell.end; i += 2 * width) {
      for (const std::size_t from : {i, std::min<std::size_t>(i + width, cell.end - 1)}) {
        const auto inside = lane < static_cast<float>(static_cast<Index>(cell.end - from));
        const Vector x = Lanes<Isa>::load(job_.queries, from);
        const Vector p{select(inside, x.x, first.x), select(inside, x.y, first.y),
                       select(inside, x.z, first.z)};
        low = {min(low.x, p.x), min(low.y, p.y), min(low.z, p.z)};
        high = {max(high.x, p.x), max(high.y, p.y), max(high.z, p.z)};
      }
    }
    return {least_of(low), -least_of(-high)};
  }

  /// Of all lanes, in each.
  static Vector least_of(const Vector& v) {
    const auto [rows, last] = Lanes<Isa>::transposed(v.x, v.y, v.z, v.z);
    const Floats least = Isa::least_quad(min(min(rows.x, rows.y), min(rows.z, last)));
    return {Isa::template splat_in_quads<0>(least), Isa::template splat_in_quads<1>(least),
            Isa::template splat_in_quads<2>(least)};
  }

  /// Tests `Size` particles from `first`, of which the last may be past their cell.
  template <std::size_t Size, class StartOf>
  void test(Index first, const Offset* own, Points points, std::size_t vectors, StartOf start_of) {
    std::array<Vector, Size> x_i;
    std::array<Offset*, Size> out;
    for (std::size_t k = 0; k < Size; ++k) {
      x_i[k] = Lanes<Isa>::splat(job_.queries[first + k]);
      out[k] = writer_.next_list(k);
    }
    const Floats limit(support_squared_);
    for (std::size_t vector = 0; vector < vectors; ++vector) {
      const std::size_t j = start_of(vector);
      const Vector x_j = Lanes<Isa>::load(points.position, j);
      const auto offsets = Isa::load_offsets(points.offset + j);
      for (std::size_t k = 0; k < Size; ++k) {
        const Selection keep = Isa::shorter(x_j - x_i[k], limit);
        Isa::store_compressed(out[k], offsets, keep);
        out[k] += keep.count;
      }
    }
    for (std::size_t k = 0; k < Size; ++k) writer_.end_list(k, out[k], own[k]);
  }

  const SearchJob& job_;
  const SearchWindow<Isa> window_;
  const Points near_;
  std::int32_t* const steps_;
  SliceWriter<Isa> writer_;
  const float support_squared_;
};

}  // namespace sphbench::simd
