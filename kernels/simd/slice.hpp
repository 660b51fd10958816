#pragma once

#include <cstring>

#include "kernels/simd/lanes.hpp"

namespace sphbench::simd {

/// How far ahead lists and fields are fetched. The hardware's own prefetch falls behind on them.
inline constexpr std::size_t prefetch_pairs = 1024, prefetch_particles = 48;

/// Enough for a support of 2 spacings, and small beside the first cache.
inline constexpr Index rows_in_flight = 64;

/// Records of a tile's window, as TileView::stage left them.
struct Staged {
  const float* records;
};

/// One neighbour for each lane of a slice.
template <class Isa>
class Row {
 public:
  using Floats = typename Isa::Floats;

  /// `offsets` are those of two rows.
  Row(const Offset* offsets, std::size_t first_pair, bool is_second)
      : offsets_(offsets),
        first_pair_(first_pair),
        row_(is_second ? 1 : 0),
        starts_line_(!is_second || Isa::width == max_width) {}

  Records<Floats> operator[](Staged staged) const { return Lanes<Isa>::gather(addresses(staged)); }

  /// Arrays with one number for each pair.
  Floats load(const float* pairs) const {
    if (starts_line_) __builtin_prefetch(pairs + first_pair_ + prefetch_pairs);
    return Floats::load_aligned(pairs + first_pair_);
  }
  void store(float* pairs, Floats value) const {
    if (starts_line_) __builtin_prefetch(pairs + first_pair_ + prefetch_pairs, 1);
    value.store_aligned(pairs + first_pair_);
  }

  auto addresses(Staged staged) const {
    return [offsets = offsets_, row = row_, staged](std::size_t lane) {
      return staged.records +
             Isa::offset_of(offsets, offset_slot(row, lane, Isa::width)) * floats_per_offset;
    };
  }

 private:
  const Offset* offsets_;
  std::size_t first_pair_, row_;
  bool starts_line_;
};

/// Consecutive particles of a tile, one to a lane. The last slice of a tile may be short: its spare
/// lanes load arbitrary values, and store and tally nothing.
template <class Isa>
class Slice {
 public:
  using Floats = typename Isa::Floats;
  using Vector = Vec3<Floats>;
  static constexpr std::size_t width = Isa::width;

  Slice(const TileJob& job, std::size_t index)
      : job_(job),
        index_(index),
        first_(job.particles.begin + index * width),
        count_(job.particles.end - first_) {}

  Floats load(const float* field) const {
    __builtin_prefetch(field + first_ + prefetch_particles);
    return Lanes<Isa>::load(field + first_);
  }
  template <class T>
  Vector load(Vectors<T> field) const {
    return {load(field.x), load(field.y), load(field.z)};
  }

  void store(float* field, Floats value) const {
    __builtin_prefetch(field + first_ + prefetch_particles, 1);
    if (count_ >= width) {
      value.store_unaligned(field + first_);
    } else {
      std::memcpy(field + first_, Lanes<Isa>::spill(value).data(), count_ * sizeof(float));
    }
  }
  void store(Vectors<float> field, const Vector& value) const {
    store(field.x, value.x);
    store(field.y, value.y);
    store(field.z, value.z);
  }
  void add(Vectors<float> field, const Vector& value) const { store(field, load(field) + value); }

  Floats without_spare_lanes(Floats value) const {
    const Floats lane = Lanes<Isa>::constant([](std::size_t l) { return l; });
    return select(lane < static_cast<float>(count_), value, Floats(0.0F));
  }

  template <class Visit>
  void for_each_fluid(const Visit& visit) const {
    for_each_row(job_.fluid, visit);
  }

  /// Calls each stage(row, passed) in turn, with one `Passed` for each row. A stage has a loop of
  /// its own: a processor overlaps more rows of short chains of operations than of one long one.
  template <class Passed, class... Stage>
  void for_each_fluid_in_stages(const Stage&... stages) const {
    // Not an array of `Passed`, which might be zeroed first.
    alignas(Passed) std::array<std::byte, rows_in_flight * sizeof(Passed)> buffer;
    const SliceRows all = job_.fluid.slices[index_];
    for (Index done = 0; done < all.count; done += rows_in_flight) {
      const SliceRows rows{all.first + done, std::min(rows_in_flight, all.count - done)};
      const auto run = [&](const auto& stage) {
        auto* passed = reinterpret_cast<Passed*>(buffer.data());
        for_each_row(job_.fluid.offsets, rows, [&](const Row<Isa>& row) { stage(row, *passed++); });
      };
      (run(stages), ...);
    }
  }

  /// For a slice of wall particles, whose tile may have no fluid near it.
  template <class Visit>
  void for_each_wetting(const Visit& visit) const {
    if (job_.fluid.blocks > 0) for_each_row(job_.fluid, visit);
  }

  bool has_boundary() const {
    return job_.boundary.blocks > 0 && job_.boundary.slices[index_].count > 0;
  }

  template <class Visit>
  void for_each_boundary(const Visit& visit) const {
    if (job_.boundary.blocks > 0) for_each_row(job_.boundary, visit);
  }

  /// For passes over bonds, whose records are not staged but lie in one array for all particles.
  Records<Floats> own_record(const float* records) const {
    return Lanes<Isa>::gather(
        [&](std::size_t lane) { return records + (first_ + lane) * record_floats; });
  }
  static Records<Floats> records_at(const float* records, const Index* particles) {
    return Lanes<Isa>::gather(
        [&](std::size_t lane) { return records + particles[lane] * record_floats; });
  }
  /// Calls visit(rest, weight, each lane's other particle) for each row of BondRows.
  template <class Bonds, class Visit>
  void for_each_bond(const Bonds& bonds, const Visit& visit) const {
    Index rows = 0;
    for (std::size_t lane = 0; lane < width; ++lane) {
      rows = bonds.count[first_ + lane] > rows ? bonds.count[first_ + lane] : rows;
    }
    for (std::size_t row = 0; row < rows * bonds.stride; row += bonds.stride) {
      __builtin_prefetch(bonds.other + row + first_ + prefetch_particles);
      visit(Vector{load(bonds.rest.x + row), load(bonds.rest.y + row), load(bonds.rest.z + row)},
            load(bonds.weight + row), bonds.other + row + first_);
    }
  }

  /// The sum of weight times record over fluid neighbours: the inner loop of every pressure solve.
  /// It sums records as they are loaded, and transposes once at the end.
  Records<Floats> weighted_sum(const float* weights, Staged staged) const {
    Floats a(0.0F);
    Floats b(0.0F);
    Floats c(0.0F);
    Floats d(0.0F);
    for_each_fluid([&](const Row<Isa>& row) {
      const Floats weight = row.load(weights);
      const auto address = row.addresses(staged);
      a += Isa::template splat_in_quads<0>(weight) * Lanes<Isa>::template quads<0>(address);
      b += Isa::template splat_in_quads<1>(weight) * Lanes<Isa>::template quads<1>(address);
      c += Isa::template splat_in_quads<2>(weight) * Lanes<Isa>::template quads<2>(address);
      d += Isa::template splat_in_quads<3>(weight) * Lanes<Isa>::template quads<3>(address);
    });
    return Lanes<Isa>::transposed(a, b, c, d);
  }

 private:
  template <class Visit>
  void for_each_row(const TileList& list, const Visit& visit) const {
    for_each_row(list.offsets, list.slices[index_], visit);
  }

  template <class Visit>
  static void for_each_row(const Offset* offsets, SliceRows rows, const Visit& visit) {
    const std::size_t end = (std::size_t{rows.first} + rows.count) * width;
    for (std::size_t pair = rows.first * width; pair < end; pair += 2 * width) {
      __builtin_prefetch(offsets + pair + prefetch_pairs);
      visit(Row<Isa>(offsets + pair, pair, false));
      visit(Row<Isa>(offsets + pair, pair + width, true));
    }
  }

  const TileJob& job_;
  std::size_t index_, first_, count_;
};

}  // namespace sphbench::simd
