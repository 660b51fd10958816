#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <optional>
#include <span>

#include "kernels/base/field.hpp"
#include "surface/lanes.hpp"

namespace sphbench::surface {

/// The points that the children of one parent can collide with, as offsets from that parent.
class Obstacles {
 public:
  /// Leaves those of `points` that are within `reach`, and room for `more`.
  template <class OffsetOf>
  void select(std::span<const Index> points, const OffsetOf& offset_of, float reach,
              std::size_t more) {
    if (const std::size_t room = points.size() + more + lane_count; point_.size() < room) {
      for (std::vector<float>* axis : {&x_, &y_, &z_}) axis->resize(room);
      point_.resize(room);
    }
    std::size_t count = 0;
    for (const Index point : points) {
      const Vec3<float> offset = offset_of(point);
      point_[count] = point;
      place(count, offset);
      count += dot(offset, offset) < reach * reach ? 1 : 0;
    }
    count_ = count;
    std::fill_n(&x_[count], more + lane_count, out_of_reach);
  }

  void add(Index point, const Vec3<float>& offset) {
    point_[count_] = point;
    place(count_++, offset);
  }

  /// The nearest, if that is within `distance`.
  std::optional<Index> hit(const Vec3<float>& at, float distance) const {
    Lanes least = distance * distance + Lanes{};
    IntLanes nearest = -1 + IntLanes{};
    IntLanes slots{0, 1, 2, 3};
    for (std::size_t first = 0; first < count_; first += lane_count, slots += int{lane_count}) {
      const Vec3<Lanes> apart{load_lanes(x_, first) - at.x, load_lanes(y_, first) - at.y,
                              load_lanes(z_, first) - at.z};
      const Lanes squared = dot(apart, apart);
      nearest = squared < least ? slots : nearest;
      least = squared < least ? squared : least;
    }
    // Floats that are not negative sort as their bits do, so this picks a lane without branching.
    std::uint64_t best = ~std::uint64_t{0};
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      best = std::min(best, std::uint64_t{std::bit_cast<std::uint32_t>(float{least[lane]})} << 32 |
                                static_cast<std::uint32_t>(nearest[lane]));
    }
    const std::size_t slot = static_cast<std::uint32_t>(best);
    return slot < count_ ? std::optional(point_[slot]) : std::nullopt;
  }

 private:
  static constexpr float out_of_reach = 1e15F;

  void place(std::size_t slot, const Vec3<float>& offset) {
    x_[slot] = offset.x;
    y_[slot] = offset.y;
    z_[slot] = offset.z;
  }

  std::vector<float> x_, y_, z_;
  std::vector<Index> point_;
  std::size_t count_ = 0;
};

}  // namespace sphbench::surface
