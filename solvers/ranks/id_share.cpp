#include "solvers/ranks/id_share.hpp"

#include <numeric>

namespace sphbench {

Field<double> IdShare::from_slices(const Field<double>& slice) const {
  Field<Index> id(slice.size());
  std::iota(id.begin(), id.end(), static_cast<Index>(ranks->sum_before(slice.size())));
  return IdRoutes(*this, id).to_homes(slice.data());
}

IdRoutes::IdRoutes(const IdShare& share, const Field<Index>& id) : share_(share), id_(id) {
  if (share.ranks->is_alone()) {
    at_home_ = id.size();
    return;
  }
  away_ = sent_home(id.data());
  for (const std::vector<Index>& ids : away_) at_home_ += ids.size();
}

template <class T>
std::vector<std::vector<T>> IdRoutes::sent_home(const T* values) const {
  std::vector<std::vector<T>> to_each(share_.ranks->size());
  for (std::size_t i = 0; i < id_.size(); ++i) to_each[share_.home_of(id_[i])].push_back(values[i]);
  return share_.ranks->swap(std::move(to_each));
}

bool IdRoutes::are_sound() const {
  const std::size_t first = share_.first_id();
  const std::size_t before = share_.ranks->sum_before(at_home_);
  std::vector<bool> seen(at_home_);
  bool is_sound = at_home_ == 0 || before == first;
  const auto see = [&](Index id) {
    is_sound = is_sound && id - first < at_home_ && !seen[id - first];
    if (is_sound) seen[id - first] = true;
  };
  if (away_.empty()) std::for_each(id_.begin(), id_.end(), see);
  for (const std::vector<Index>& ids : away_) std::for_each(ids.begin(), ids.end(), see);
  return !share_.ranks->any(!is_sound);
}

template <class T, class Take>
void IdRoutes::deliver(const T* values, const Take& take) const {
  if (away_.empty()) {
    for (std::size_t i = 0; i < id_.size(); ++i) take(id_[i], values[i]);
    return;
  }
  const std::size_t first = share_.first_id();
  const std::vector<std::vector<T>> from_each = sent_home(values);
  for (std::size_t r = 0; r < away_.size(); ++r) {
    for (std::size_t k = 0; k < away_[r].size(); ++k) take(away_[r][k] - first, from_each[r][k]);
  }
}

template <class T>
Field<double> IdRoutes::to_homes(const T* values) const {
  Field<double> by_id(at_home_);
  deliver(values, [&](std::size_t k, T value) { by_id[k] = value; });
  return by_id;
}

template <class T>
void IdRoutes::add_at_homes(const T* values, double weight, Field<double>& sums) const {
  sums.resize(at_home_);
  deliver(values, [&](std::size_t k, T value) { sums[k] += weight * value; });
}

template <class T>
void IdRoutes::from_homes(const Field<double>& by_id, T* values) const {
  if (away_.empty()) {
    for (std::size_t i = 0; i < id_.size(); ++i) values[i] = static_cast<T>(by_id[id_[i]]);
    return;
  }
  const std::size_t first = share_.first_id();
  std::vector<std::vector<T>> lists(away_.size());
  for (std::size_t r = 0; r < away_.size(); ++r) {
    for (const Index id : away_[r]) lists[r].push_back(static_cast<T>(by_id[id - first]));
  }
  lists = share_.ranks->swap(std::move(lists));
  std::vector<std::size_t> taken(lists.size());
  for (std::size_t i = 0; i < id_.size(); ++i) {
    const std::size_t home = share_.home_of(id_[i]);
    values[i] = lists[home][taken[home]++];
  }
}

template Field<double> IdRoutes::to_homes(const float*) const;
template Field<double> IdRoutes::to_homes(const double*) const;
template void IdRoutes::add_at_homes(const float*, double, Field<double>&) const;
template void IdRoutes::add_at_homes(const double*, double, Field<double>&) const;
template void IdRoutes::from_homes(const Field<double>&, float*) const;
template void IdRoutes::from_homes(const Field<double>&, double*) const;

}  // namespace sphbench
