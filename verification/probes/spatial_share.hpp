#pragma once

#include <vector>

#include "kernels/base/field.hpp"
#include "kernels/search/period.hpp"
#include "solvers/ranks/communicator.hpp"

namespace sphbench {

/// For probes that look at neighbours. A rank's range of ids scatters as the fluid mixes, so space
/// is dealt out in districts, and each rank gets the points in and within a reach of its own. They
/// are in the order of their ids, as in a process alone.
class SpatialShare {
 public:
  SpatialShare(Communicator& ranks, const VectorField<double>& by_id, double reach,
               const Period& period);

  const VectorField<double>& points() const { return ranks_.is_alone() ? by_id_ : points_; }
  /// Whether one of points() lies in a district of this rank's, and so has all of its neighbours.
  bool is_own(std::size_t k) const {
    return ranks_.is_alone() || owner_at(points_[k]) == ranks_.rank();
  }

  /// From a value for each point by id to one for each of points().
  template <class List>
  List spread(const List& by_id) const {
    if (ranks_.is_alone()) return by_id;
    std::vector<std::vector<typename List::value_type>> lists(sent_.size());
    for (std::size_t r = 0; r < sent_.size(); ++r) {
      for (const Index i : sent_[r]) lists[r].push_back(by_id[i]);
    }
    List all;
    for (const auto& list : ranks_.swap(std::move(lists)))
      all.insert(all.end(), list.begin(), list.end());
    return all;
  }
  /// The way back, for a mark on each of points(). Only the marks of own points count.
  std::vector<bool> collect(const std::vector<bool>& marks) const;

 private:
  int owner_at(const Vec3d& x) const;

  Communicator& ranks_;
  const VectorField<double>& by_id_;
  Period period_;
  Vec3d width_;
  VectorField<double> points_;
  /// To each rank, ascending.
  std::vector<std::vector<Index>> sent_;
};

}  // namespace sphbench
