#pragma once

#include <algorithm>
#include <array>
#include <bit>

#include "kernels/simd/lanes.hpp"

namespace sphbench::simd {

/// Takes the neighbours of one particle after another, and turns them from rows into a slice's
/// columns. The lists wait in a ring until they make a whole slice.
template <class Isa>
class SliceWriter {
 public:
  SliceWriter(const SearchJob& job, std::size_t first_array)
      : job_(job), first_array_(first_array), same_set_(job.queries.x == job.sources.x) {}

  /// Of the k-th particle that is yet to be accepted.
  Offset* next_list(std::size_t k) const { return list_at((accepted_ + k) % ring); }
  /// `own` is the particle's own offset, which its list still holds if it is among the sources.
  void end_list(std::size_t k, const Offset* end, Offset own) {
    lengths_[(accepted_ + k) % ring] = static_cast<Index>(end - next_list(k));
    own_[(accepted_ + k) % ring] = own;
  }

  /// At most a slice's width.
  void accept(std::size_t count) {
    accepted_ += count;
    if (accepted_ >= written_ + width) write_slice();
  }

  /// These particles have no neighbours.
  void skip(std::size_t count) {
    while (count > 0) {
      const std::size_t some = std::min(count, width);
      for (std::size_t k = 0; k < width; ++k) lengths_[(accepted_ + k) % ring] = 0;
      accept(some);
      count -= some;
    }
  }

  void finish() {
    if (written_ < accepted_) skip(written_ + width - accepted_);
  }

 private:
  using Floats = typename Isa::Floats;
  using Offsets = typename Lanes<Isa>::Offsets;
  using Words = xsimd::batch<std::int16_t, typename Floats::arch_type>;
  using Ints = xsimd::batch<std::uint32_t, typename Floats::arch_type>;
  static constexpr std::size_t width = Isa::width;
  static constexpr std::size_t ring = 2 * width;
  /// A record's worth of offsets.
  static constexpr std::size_t rows_at_once = 8;

  Offset* list_at(std::size_t slot) const {
    return job_.workspace.array<Offset>(first_array_ + slot);
  }

  /// Leaving it out of each test would cost more.
  void drop_own(std::size_t slot) {
    if (lengths_[slot] == 0) return;
    Offset* const list = list_at(slot);
    Offset* own = list;
    for (;; own += Offsets::size) {
      const std::size_t lane = Isa::first_equal(own, own_[slot]);
      if (lane >= Offsets::size) continue;
      own[lane] = list[--lengths_[slot]];
      return;
    }
  }

  void write_slice() {
    const std::size_t first = written_ % ring;
    SliceRows& slice = job_.list.slices[written_ / width];
    written_ += width;
    Index rows = 0;
    for (std::size_t slot = first; slot < first + width; ++slot) {
      if (same_set_) drop_own(slot);
      rows = std::max(rows, lengths_[slot]);
    }
    rows += rows % 2;
    if (!job_.rows.make_room(job_.cursor, rows + rows_at_once)) return;
    slice = {static_cast<Index>(job_.cursor.next), rows};
    Offset* to = job_.list.offsets + job_.cursor.next * width;
    job_.cursor.next += rows;

    // How much of its list a lane has left, at each of its two offsets.
    const Ints lengths = Ints::load_unaligned(&lengths_[first]);
    auto left =
        std::bit_cast<Words>(lengths | lengths << 16) - std::bit_cast<Words>(Ints(1U << 16));
    const auto* lists = reinterpret_cast<const float*>(list_at(first));
    for (std::size_t row = 0; row < rows; row += rows_at_once) {
      const auto [pairs, last] = Lanes<Isa>::gather(
          [&](std::size_t lane) { return lists + lane * Workspace::stride + row / 2; });
      for (const Floats& pair : {pairs.x, pairs.y, pairs.z, last}) {
        select(left > Words(0), std::bit_cast<Words>(pair), Words(0))
            .store_aligned(reinterpret_cast<std::int16_t*>(to));
        left -= Words(2);
        to += 2 * width;
      }
    }
  }

  const SearchJob& job_;
  const std::size_t first_array_;
  const bool same_set_;
  std::array<Index, ring> lengths_{};
  std::array<Offset, ring> own_{};
  std::size_t accepted_ = 0, written_ = 0;
};

}  // namespace sphbench::simd
