#pragma once

#include <cmath>
#include <cstdint>
#include <unordered_map>
#include <vector>

#include "solvers/geometry/images.hpp"

namespace sphbench {

/// A growing set of numbered points that lists those within a fixed distance. For set-up only.
class PointBins {
 public:
  explicit PointBins(double reach, const Period& period = {}) : reach_(reach), period_(period) {}

  void insert(const Vec3d& x, std::size_t number) {
    const Vec3d pad{reach_, reach_, reach_};
    images_.clear();
    add_images({period_.low - pad, period_.low + period_.length + pad}, period_, x, images_);
    for (const Vec3d& image : images_) {
      bins_[key(bin_of(image))].push_back({image, static_cast<Index>(number)});
      lowest_z_ = std::min(lowest_z_, bin_of(image).z);
      highest_z_ = std::max(highest_z_, bin_of(image).z);
    }
  }

  /// Calls visit(number, the vector from `anywhere` to that point).
  template <class Visit>
  void for_each_near(const Vec3d& anywhere, const Visit& visit) const {
    const Vec3d x = period_.wrapped(anywhere);
    const Vec3<long> own = bin_of(x);
    for (long k = std::max(own.z - 1, lowest_z_); k <= std::min(own.z + 1, highest_z_); ++k) {
      for (long n = 0; n < 9; ++n) {
        const auto bin = bins_.find(key({own.x + n % 3 - 1, own.y + n / 3 - 1, k}));
        if (bin == bins_.end()) continue;
        for (const auto& [point, number] : bin->second) {
          if (dot(point - x, point - x) < reach_ * reach_) visit(number, point - x);
        }
      }
    }
  }

 private:
  struct Entry {
    Vec3d point;
    Index number;
  };

  Vec3<long> bin_of(const Vec3d& x) const {
    const auto along = [&](double v) { return static_cast<long>(std::floor(v / reach_)); };
    return {along(x.x), along(x.y), along(x.z)};
  }
  // Distant bins may share a key, which costs only a distance test.
  static std::uint64_t key(const Vec3<long>& bin) {
    std::uint64_t key = 0;
    for (int axis = 0; axis < 3; ++axis)
      key = key * 2097169 + static_cast<std::uint64_t>(bin[axis]);
    return key;
  }

  double reach_;
  Period period_;
  /// They spare a flat scene two thirds of its look-ups.
  long lowest_z_ = 1L << 40, highest_z_ = -(1L << 40);
  std::vector<Vec3d> images_;
  std::unordered_map<std::uint64_t, std::vector<Entry>> bins_;
};

}  // namespace sphbench
