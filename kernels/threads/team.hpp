#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <vector>

#include "kernels/base/tally.hpp"

namespace sphbench {

/// Runs loops on several threads. Work is cut into items that do not depend on the thread count,
/// and sums are added in item order, so results are bit-identical for any count.
class Team {
 public:
  /// Beyond any one machine today; it bounds the per-thread scratch space.
  static constexpr int max_threads = 1024;
  /// Particles in one item of an element-wise loop: a few microseconds of work.
  static constexpr std::size_t block_size = 2048;

  /// A loop's body without its type, so that the threads' code is compiled once.
  struct Loop {
    std::size_t items;
    const void* body;
    void (*call)(const void* body, std::size_t item, std::size_t worker) noexcept;
  };

  /// OMP_NUM_THREADS, or else the cores that this process can keep busy.
  static int default_threads();
  /// From now on no thread stays away from a crowded core, so a time is that of all the threads.
  static void keep_all_threads();
  /// For how long this thread has waited for a core, or has led loops that lacked a thread.
  static double seconds_short_of_cores();

  explicit Team(int threads);

  std::size_t size() const { return size_; }

  /// Calls body(item, worker) for each item. A worker starts on its own contiguous share, which
  /// is still in its cache from the last loop, then helps the others. `body` must not throw.
  template <class Body>
  void for_each(std::size_t items, const Body& body) {
    if (std::min(size(), items) <= 1) {
      for (std::size_t item = 0; item < items; ++item) body(item, std::size_t{0});
      return;
    }
    // NOLINTNEXTLINE(bugprone-exception-escape): no caller could catch it on a helper.
    run({items, &body, [](const void* erased, std::size_t item, std::size_t worker) noexcept {
           (*static_cast<const Body*>(erased))(item, worker);
         }});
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
  void run(const Loop& loop) const;

  std::size_t size_;
  /// Generous from the start, since the number of tiles grows as fluid spreads.
  std::vector<Tally> partials_ = std::vector<Tally>(1024);
};

}  // namespace sphbench
