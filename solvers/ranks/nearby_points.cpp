#include "solvers/ranks/nearby_points.hpp"

#include <array>
#include <cmath>
#include <map>

#include "solvers/geometry/point_bins.hpp"

namespace sphbench {
namespace {

// In reaches. Every rank learns of each bin of every other, so they must be few.
constexpr double bin_width = 4;

/// Around one rank's points in one bin.
struct Patch {
  Box box;
  int rank = 0;
};

bool is_within(double reach, const Box& box, const Vec3d& x, const Period& period) {
  const Vec3d apart = period.shortest(x - box.centre());
  for (int axis = 0; axis < 3; ++axis) {
    if (std::abs(apart[axis]) > box.size()[axis] / 2 + reach) return false;
  }
  return true;
}

/// Returns the patch of each point.
std::vector<Index> sort_into(std::vector<Patch>& patches, const VectorField<double>& points,
                             double width, int rank) {
  std::map<std::array<double, 3>, Index> patch_of_bin;
  auto latest = patch_of_bin.end();
  std::vector<Index> patch_of_point(points.size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Vec3d x = points[i];
    const std::array bin{std::floor(x.x / width), std::floor(x.y / width), std::floor(x.z / width)};
    if (latest == patch_of_bin.end() || latest->first != bin) {
      latest = patch_of_bin.try_emplace(bin, static_cast<Index>(patches.size())).first;
      if (latest->second == patches.size()) patches.push_back({{x, x}, rank});
    }
    patch_of_point[i] = latest->second;
    patches[latest->second].box.include(x);
  }
  return patch_of_point;
}

}  // namespace

NearbyPoints::NearbyPoints(Communicator& ranks, const VectorField<double>& own, double reach,
                           const Period& period)
    : ranks_(ranks), own_(own.size()), sent_(ranks.size()) {
  if (ranks.is_alone()) return;
  const double width = bin_width * reach;
  std::vector<Patch> ours;
  const std::vector<Index> patch_of = sort_into(ours, own, width, ranks.rank());
  // Two patches with points within reach have centres no further apart than this.
  PointBins centres(1.001 * std::sqrt(3) * (width + reach), period);
  for (std::size_t k = 0; k < ours.size(); ++k)
    centres.insert(period.wrapped(ours[k].box.centre()), k);
  std::vector<std::vector<Patch>> theirs_near(ours.size());
  for (const Patch& theirs : ranks.gather(ours)) {
    if (theirs.rank == ranks.rank()) continue;
    centres.for_each_near(theirs.box.centre(), [&](Index k, const Vec3d& /*apart*/) {
      const Vec3d half = 0.5 * ours[k].box.size();
      if (is_within(reach, {theirs.box.low - half, theirs.box.high + half}, ours[k].box.centre(),
                    period))
        theirs_near[k].push_back(theirs);
    });
  }
  for (Index i = 0; i < own.size(); ++i) {
    for (const Patch& theirs : theirs_near[patch_of[i]]) {
      std::vector<Index>& list = sent_[static_cast<std::size_t>(theirs.rank)];
      if ((list.empty() || list.back() != i) && is_within(reach, theirs.box, own[i], period))
        list.push_back(i);
    }
  }
  std::vector<std::vector<std::size_t>> counts;
  for (const std::vector<Index>& list : sent_) counts.push_back({list.size()});
  counts = ranks.swap(std::move(counts));
  for (std::size_t r = 0; r < counts.size(); ++r)
    (static_cast<int>(r) < ranks.rank() ? before_ : after_) += counts[r][0];
}

VectorField<double> NearbyPoints::widened(const VectorField<double>& own) const {
  VectorField<double> all;
  for (int axis = 0; axis < 3; ++axis) all.component(axis) = widened(own.component(axis));
  return all;
}

}  // namespace sphbench
