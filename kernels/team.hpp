#pragma once

#include <omp.h>

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <vector>

#include "kernels/tally.hpp"

namespace sphbench {

/// Runs loops on OpenMP threads. Work is cut into items that do not depend on the thread count,
/// and sums are added in item order, so results are bit-identical for any count.
class Team {
 public:
  /// Beyond any one machine today; it bounds the per-thread scratch space.
  static constexpr int max_threads = 1024;
  /// Particles in one item of an element-wise loop: a few microseconds of work.
  static constexpr std::size_t block_size = 2048;

  static int default_threads() { return std::min(omp_get_max_threads(), max_threads); }

  explicit Team(int threads) : shares_(static_cast<std::size_t>(std::max(threads, 1))) {}

  std::size_t size() const { return shares_.size(); }

  /// Calls body(item, worker) for each item. A worker starts on its own contiguous share, which
  /// is still in its cache from the last loop, then helps the others. `body` must not throw.
  template <class Body>
  void for_each(std::size_t items, const Body& body) {
    const std::size_t workers = std::min(size(), items);
    if (workers <= 1) {
      for (std::size_t item = 0; item < items; ++item) body(item, std::size_t{0});
      return;
    }
    for (std::size_t worker = 0; worker < workers; ++worker) {
      shares_[worker].next.store(items * worker / workers, std::memory_order_relaxed);
      shares_[worker].end = items * (worker + 1) / workers;
    }
    // Always the whole team: libgomp ends and restarts threads when the count changes.
#pragma omp parallel num_threads(static_cast <int>(size()))
    {
      const auto worker = static_cast<std::size_t>(omp_get_thread_num());
      for (std::size_t turn = 0; turn < workers && worker < workers; ++turn) {
        Share& share = shares_[(worker + turn) % workers];
        for (std::size_t item = share.take(); item < share.end; item = share.take()) {
          body(item, worker);
        }
      }
    }
  }

  /// Merges the Tally that body(item, worker) returns for each item.
  template <class Body>
  Tally tally(std::size_t items, const Body& body) {
    if (items > partials_.size()) partials_.resize(4 * items);
    for_each(items,
             [&](std::size_t item, std::size_t worker) { partials_[item] = body(item, worker); });
    Tally total;
    for (std::size_t item = 0; item < items; ++item) total.merge(partials_[item]);
    return total;
  }

  /// Calls body(i) for each particle. Calls must be independent: the loop is vectorised.
  template <class Body>
  void for_each_particle(std::size_t count, const Body& body) {
    for_each(blocks(count), [&](std::size_t block, std::size_t /*worker*/) {
      const std::size_t end = std::min(count, (block + 1) * block_size);
      const Body local = body;  // A copy shows the compiler that stores cannot change captures.
#pragma omp simd
      for (std::size_t i = block * block_size; i < end; ++i) local(i);
    });
  }

  /// Tallies body(i) over the particles.
  template <class Body>
  Tally tally_particles(std::size_t count, const Body& body) {
    return tally(blocks(count), [&](std::size_t block, std::size_t /*worker*/) {
      const std::size_t end = std::min(count, (block + 1) * block_size);
      const Body local = body;
      decltype(body(end)) sum = 0;
      decltype(body(end)) largest = 0;
#pragma omp simd reduction(+ : sum) reduction(max : largest)
      for (std::size_t i = block * block_size; i < end; ++i) {
        const auto value = local(i);
        sum += value;
        largest = value > largest ? value : largest;
      }
      return Tally{sum, largest};
    });
  }

  static std::size_t blocks(std::size_t count) {
    return (count + block_size - 1) / block_size;
  }

 private:
  struct alignas(64) Share {
    std::atomic<std::size_t> next{0};
    std::size_t end = 0;
    std::size_t take() { return next.fetch_add(1, std::memory_order_relaxed); }
  };

  std::vector<Share> shares_;
  /// Generous from the start, since the number of tiles grows as fluid spreads.
  std::vector<Tally> partials_ = std::vector<Tally>(1024);
};

}  // namespace sphbench
