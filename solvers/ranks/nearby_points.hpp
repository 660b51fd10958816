#pragma once

#include <vector>

#include "kernels/search/period.hpp"
#include "solvers/ranks/id_share.hpp"

namespace sphbench {

/// A rank's points by id, widened by those of other ranks that lie within a reach of any. All are
/// in the order of their ids, so a loop over neighbours meets them as it would in a process alone.
/// It is for set-up, when a range of ids still lies together.
class NearbyPoints {
 public:
  NearbyPoints(Communicator& ranks, const VectorField<double>& own, double reach,
               const Period& period);

  /// Where the rank's own points stand among all.
  std::size_t own_begin() const { return before_; }
  std::size_t own_end() const { return before_ + own_; }
  bool is_own(std::size_t k) const { return k >= own_begin() && k < own_end(); }

  /// From one value for each own point to one for each of all.
  template <class List>
  List widened(const List& own) const {
    if (ranks_.is_alone()) return own;
    List all(before_ + own_ + after_);
    std::copy(own.begin(), own.end(), all.begin() + static_cast<std::ptrdiff_t>(before_));
    refresh(all);
    return all;
  }
  VectorField<double> widened(const VectorField<double>& own) const;

  /// Gives the other ranks' points the values that those ranks have.
  template <class List>
  void refresh(List& all) const {
    if (ranks_.is_alone()) return;
    std::vector<std::vector<typename List::value_type>> lists(ranks_.size());
    for (std::size_t r = 0; r < lists.size(); ++r) {
      for (const Index i : sent_[r]) lists[r].push_back(all[before_ + i]);
    }
    lists = ranks_.swap(std::move(lists));
    auto next = all.begin();
    for (std::size_t r = 0; r < lists.size(); ++r) {
      if (static_cast<int>(r) == ranks_.rank()) next += static_cast<std::ptrdiff_t>(own_);
      next = std::copy(lists[r].begin(), lists[r].end(), next);
    }
  }

 private:
  Communicator& ranks_;
  std::size_t before_ = 0, own_, after_ = 0;
  /// To each rank, ascending.
  std::vector<std::vector<Index>> sent_;
};

}  // namespace sphbench
