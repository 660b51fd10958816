#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstring>
#include <exception>
#include <functional>
#include <numeric>
#include <span>
#include <type_traits>
#include <vector>

#include "kernels/base/exact_sum.hpp"
#include "solvers/ranks/rank_figures.hpp"
#include "solvers/stepping/phase_times.hpp"

namespace sphbench {

/// The ranks that share one scene. Every rank must make the same calls in the same order, from one
/// thread. This base is a process alone, where each call returns at once. Values travel as bytes.
class Communicator {
 public:
  struct Message {
    int rank;
    void* data;
    std::size_t bytes;
  };
  /// Merges `other` into `total`. Both may be unaligned.
  using Merge = void (*)(void* total, const void* other);

  static Communicator& alone();
  Communicator() = default;
  Communicator(const Communicator&) = delete;
  Communicator& operator=(const Communicator&) = delete;
  virtual ~Communicator() = default;

  int rank() const { return rank_; }
  std::size_t size() const { return size_; }
  /// Those that share this one's memory, itself included.
  std::size_t ranks_on_host() const { return ranks_on_host_; }
  bool is_alone() const { return size_ == 1; }
  /// The leader writes what all have in common.
  bool leads() const { return rank_ == 0; }
  /// Since the start.
  const Traffic& traffic() const { return traffic_; }

  /// Combine is a lambda without captures, whose result must not depend on the order of the ranks.
  template <class T, class Combine>
  T reduce(T own, Combine /*combine*/) {
    static_assert(std::is_trivially_copyable_v<T>);
    if (is_alone()) return own;
    const ScopedTimer timer(traffic_.waiting_seconds);
    ++traffic_.collectives;
    reduce_bytes(&own, sizeof(T), [](void* total, const void* other) {
      std::array<T, 2> both;
      std::memcpy(&both[0], total, sizeof(T));
      std::memcpy(&both[1], other, sizeof(T));
      both[0] = Combine{}(both[0], both[1]);
      std::memcpy(total, &both[0], sizeof(T));
    });
    return own;
  }
  std::size_t sum(std::size_t own) { return reduce(own, std::plus<>{}); }
  bool any(bool own) { return reduce(own, std::logical_or<>{}); }
  template <class T>
  T max(T own) {
    return reduce(own, [](T a, T b) { return std::max(a, b); });
  }
  double sum(const ExactSum& own) { return tally({own}).sum; }
  template <std::size_t Count>
  std::array<double, Count> sums(const std::array<ExactSum, Count>& own) {
    std::array<double, Count> totals{};
    for (std::size_t k = 0; k < Count; ++k) totals[k] = sum(own[k]);
    return totals;
  }
  Tally tally(const ExactTally& own) {
    const auto merged = [](ExactTally a, const ExactTally& b) { return a.merge(b), a; };
    return is_alone() ? own.rounded() : reduce(own, merged).rounded();
  }
  /// Of term(0) to term(count - 1) on each rank.
  template <class Term>
  double sum_of(std::size_t count, const Term& term) {
    ExactSum own;
    for (std::size_t i = 0; i < count; ++i) own.add(term(i));
    return sum(own);
  }
  /// Of the counts of the lower ranks.
  std::size_t sum_before(std::size_t own);

  /// Every rank gets all the lists, joined in the order of the ranks.
  template <class T>
  std::vector<T> gather(std::vector<T> own) {
    static_assert(std::is_trivially_copyable_v<T>);
    if (is_alone()) return own;
    const std::vector<std::size_t> bytes = gather_sizes(own.size() * sizeof(T));
    std::vector<T> all(std::accumulate(bytes.begin(), bytes.end(), std::size_t{0}) / sizeof(T));
    if (!all.empty()) gather_counted(own.data(), bytes, all.data());
    return all;
  }

  /// Sends one list to each rank, and returns the list from each.
  template <class T>
  std::vector<std::vector<T>> swap(std::vector<std::vector<T>> to_each) {
    static_assert(std::is_trivially_copyable_v<T>);
    if (is_alone()) return to_each;
    std::vector<std::size_t> counts;
    counts.reserve(size_);
    for (const std::vector<T>& list : to_each) counts.push_back(list.size());
    counts = swap_sizes(counts);
    std::vector<std::vector<T>> from_each(size_);
    std::vector<Message> sends;
    std::vector<Message> receives;
    for (std::size_t r = 0; r < size_; ++r) {
      const int peer = static_cast<int>(r);
      if (peer == rank_) {
        from_each[r] = std::move(to_each[r]);
        continue;
      }
      from_each[r].resize(counts[r]);
      if (counts[r] > 0) receives.push_back({peer, from_each[r].data(), counts[r] * sizeof(T)});
      if (!to_each[r].empty())
        sends.push_back({peer, to_each[r].data(), to_each[r].size() * sizeof(T)});
    }
    start(sends, receives);
    finish();
    return from_each;
  }

  /// The data must stay until finish(). Only the ranks that are named need take part.
  void start(std::span<const Message> sends, std::span<const Message> receives);
  /// Lets those messages travel while the caller computes.
  virtual void progress() {}
  void finish();

  /// Does work that needs no other rank. If it throws on any, all throw the lowest one's error.
  template <class Work>
  void together(const Work& work) {
    if (is_alone()) return work();
    std::exception_ptr error;
    try {
      work();
    } catch (const std::exception&) {
      error = std::current_exception();
    }
    if (any(error != nullptr)) throw_first(error);
  }

  /// The others wait until it is done, and share its error.
  template <class Work>
  void on_leader(const Work& work) {
    together([&] {
      if (leads()) work();
    });
  }

 protected:
  Communicator(int rank, std::size_t size, std::size_t ranks_on_host)
      : rank_(rank), size_(size), ranks_on_host_(ranks_on_host) {}

  // None of these is called alone.

  virtual void reduce_bytes(void* /*value*/, std::size_t /*bytes*/, Merge /*merge*/) {}
  /// `bytes` says how much each rank gives.
  virtual void gather_bytes(const void* /*own*/, std::span<const std::size_t> /*bytes*/,
                            void* /*all*/) {}
  virtual void swap_counts(const std::size_t* /*to_each*/, std::size_t* /*from_each*/) {}
  virtual void post(std::span<const Message> /*sends*/, std::span<const Message> /*receives*/) {}
  virtual void wait() {}

 private:
  std::vector<std::size_t> gather_sizes(std::size_t own);
  void gather_counted(const void* own, std::span<const std::size_t> bytes, void* all);
  std::vector<std::size_t> swap_sizes(const std::vector<std::size_t>& to_each);
  [[noreturn]] void throw_first(const std::exception_ptr& own);

  int rank_ = 0;
  std::size_t size_ = 1, ranks_on_host_ = 1;
  Traffic traffic_;
};

}  // namespace sphbench
