#pragma once

#include <algorithm>
#include <vector>

#include "kernels/base/field.hpp"
#include "solvers/ranks/communicator.hpp"

namespace sphbench {

/// Outside the steps, particles are listed by id, and each rank is the home of one range of ids.
/// The ranks' lists, one after another, are those of a process alone.
struct IdShare {
  Communicator* ranks = &Communicator::alone();
  /// The last rank also takes any ids beyond its own.
  std::size_t ids_per_rank = 1;

  /// In equal parts of this many particles.
  static IdShare among(Communicator& ranks, double particles) {
    return {&ranks, static_cast<std::size_t>(particles) / ranks.size() + 1};
  }

  std::size_t first_id() const { return static_cast<std::size_t>(ranks->rank()) * ids_per_rank; }
  std::size_t home_of(std::size_t id) const {
    return std::min(id / ids_per_rank, ranks->size() - 1);
  }
  /// From consecutive slices of a list by id, of any lengths, to what is at home here.
  Field<double> from_slices(const Field<double>& slice) const;
  bool holds(std::size_t id) const {
    return ranks->is_alone() || home_of(id) == static_cast<std::size_t>(ranks->rank());
  }
};

/// Carries values between particles in any order, on any rank, and their places at home. All ranks
/// together must have each id from 0 up once.
class IdRoutes {
 public:
  /// Both must outlive it.
  IdRoutes(const IdShare& share, const Field<Index>& id);

  /// Whether the ids are as they must be. Nothing else may be called if they are not.
  bool are_sound() const;

  /// T is float or double.
  template <class T>
  Field<double> to_homes(const T* values) const;
  /// `sums` grows to hold all that are at home here.
  template <class T>
  void add_at_homes(const T* values, double weight, Field<double>& sums) const;
  template <class T>
  void from_homes(const Field<double>& by_id, T* values) const;

 private:
  /// Calls take(place at home, value).
  template <class T, class Take>
  void deliver(const T* values, const Take& take) const;
  template <class T>
  std::vector<std::vector<T>> sent_home(const T* values) const;

  const IdShare& share_;
  const Field<Index>& id_;
  /// The ids that each rank has of ours. Empty for a process alone.
  std::vector<std::vector<Index>> away_;
  std::size_t at_home_ = 0;
};

}  // namespace sphbench
