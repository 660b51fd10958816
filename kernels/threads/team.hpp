#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <vector>

#include "kernels/base/exact_sum.hpp"

namespace sphbench {

/// Runs loops on several threads. Work is cut into items that do not depend on the thread count,
/// and their sums are added exactly, so results are bit-identical for any count.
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
  /// is still in its cache from the last loop, then helps the others. Worker 0 is the caller.
  /// `body` must not throw.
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

  /// Merges the Tally that body(item, worker) returns for each item. Items that are too short for a
  /// thread to take singly go in `bundles`.
  template <class Body>
  void tally(ExactTally& total, std::size_t items, const Body& body, std::size_t bundles = 0) {
    if (items > partials_.size()) partials_.resize(4 * items);
    if (bundles == 0) {
      for_each(items,
               [&](std::size_t item, std::size_t worker) { partials_[item] = body(item, worker); });
    } else {
      for_each(bundles, [&](std::size_t bundle, std::size_t worker) {
        const std::size_t end = (bundle + 1) * items / bundles;
        for (std::size_t item = bundle * items / bundles; item < end; ++item)
          partials_[item] = body(item, worker);
      });
    }
    for (std::size_t item = 0; item < items; ++item) total.merge(partials_[item]);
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
