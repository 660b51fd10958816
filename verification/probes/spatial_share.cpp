#include "verification/probes/spatial_share.hpp"

#include <cmath>
#include <cstdint>

#include "solvers/geometry/images.hpp"

namespace sphbench {
namespace {

// In reaches. A point then goes to 2.4 districts on average. Wider ones would be dealt unevenly.
constexpr double district_width = 6;

}  // namespace

SpatialShare::SpatialShare(Communicator& ranks, const VectorField<double>& by_id, double reach,
                           const Period& period)
    : ranks_(ranks), by_id_(by_id), period_(period), sent_(ranks.size()) {
  if (ranks.is_alone()) return;
  for (int axis = 0; axis < 3; ++axis) {
    width_[axis] = district_width * reach;
    if (period.wraps(axis))
      width_[axis] =
          period.length[axis] / std::max(std::floor(period.length[axis] / width_[axis]), 1.0);
  }
  for (Index i = 0; i < by_id.size(); ++i) {
    // The corners of a box around the point meet every district that the box does.
    for (int corner = 0; corner < 8; ++corner) {
      const Vec3d side{(corner & 1) - 0.5, (corner >> 1 & 1) - 0.5, (corner >> 2) - 0.5};
      std::vector<Index>& list =
          sent_[static_cast<std::size_t>(owner_at(by_id[i] + 2 * reach * side))];
      if (list.empty() || list.back() != i) list.push_back(i);
    }
  }
  for (int axis = 0; axis < 3; ++axis) points_.component(axis) = spread(by_id.component(axis));
}

int SpatialShare::owner_at(const Vec3d& x) const {
  const Vec3d inside = image_in_box(period_, x) - period_.low;
  std::uint64_t hash = 0;
  for (int axis = 0; axis < 3; ++axis) {
    double district = std::floor(inside[axis] / width_[axis]);
    if (period_.wraps(axis))
      district = std::min(district, std::round(period_.length[axis] / width_[axis]) - 1);
    hash = (hash + static_cast<std::uint64_t>(std::llrint(district))) * 0x9E3779B97F4A7C15ULL;
    hash ^= hash >> 32;
  }
  return static_cast<int>((hash & 0xFFFFFFFF) * ranks_.size() >> 32);
}

std::vector<bool> SpatialShare::collect(const std::vector<bool>& marks) const {
  if (ranks_.is_alone()) return marks;
  const std::vector<int> homes = spread(std::vector<int>(by_id_.size(), ranks_.rank()));
  std::vector<std::vector<char>> lists(sent_.size());
  for (std::size_t k = 0; k < marks.size(); ++k)
    lists[static_cast<std::size_t>(homes[k])].push_back(marks[k] && is_own(k) ? 1 : 0);
  lists = ranks_.swap(std::move(lists));
  std::vector<bool> by_id(by_id_.size());
  for (std::size_t r = 0; r < sent_.size(); ++r) {
    for (std::size_t k = 0; k < sent_[r].size(); ++k) {
      if (lists[r][k] != 0) by_id[sent_[r][k]] = true;
    }
  }
  return by_id;
}

}  // namespace sphbench
