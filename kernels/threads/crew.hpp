#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <thread>
#include <vector>

#include "kernels/threads/core_watch.hpp"
#include "kernels/threads/team.hpp"

namespace sphbench {

/// The helper threads of one leading thread. There is no barrier: the leader works too, and waits
/// only for items that a helper has taken. A helper that shares its core stays away for a while.
class Crew {
 public:
  /// Starts `threads` - 1 helpers, or as many as the system allows.
  explicit Crew(std::size_t threads);
  Crew(const Crew&) = delete;
  Crew& operator=(const Crew&) = delete;
  ~Crew();

  std::size_t size() const { return shares_.size(); }
  /// Whether its threads are bound to places, which suit only a team of its size.
  bool bound() const { return !places_.empty(); }

  /// Runs the loop on at most `workers` threads. Without `may_rest`, helpers stay in a crowd.
  void run(const Team::Loop& loop, std::size_t workers, bool may_rest);

  /// For how long its loops have lacked a helper that was resting.
  double seconds_short_handed() const { return short_handed_.count(); }

  /// True on a helper, and on a leader during a loop.
  static bool inside_loop();

 private:
  using Clock = CoreWatch::Clock;

  /// A loop's serial number above a count. A helper that was held up cannot mistake a later loop's
  /// for it.
  using Tagged = std::uint64_t;

  struct alignas(64) Share {
    /// The items that nobody has taken, which are those just before `end`.
    std::atomic<Tagged> left{0};
    std::size_t end = 0;
  };

  struct alignas(64) Helper {
    /// Four bytes, on which the system can wait directly.
    std::atomic<std::uint32_t> asleep{0};
    std::atomic<Clock::time_point> rests_until{};
    std::thread thread;
  };

  std::size_t count_resting(std::size_t workers, Clock::time_point now) const;
  void announce(const Team::Loop& loop, std::size_t workers, Clock::time_point now);
  void work(Tagged announced, std::size_t worker);
  void await_helpers();
  void help(std::size_t worker);
  bool has_news(Tagged seen, std::size_t worker) const;
  bool spin_for_news(Tagged seen, std::size_t worker) const;
  bool must_rest(const CoreWatch& watch);
  static void wake(Helper& helper);

  std::vector<Share> shares_;
  /// The first stands for the leader, and has no thread.
  std::vector<Helper> helpers_;
  std::vector<std::vector<int>> places_;
  Clock::duration spin_;

  /// The present loop's workers.
  alignas(64) std::atomic<Tagged> announced_{0};
  /// Only a thread that holds one of its items may read it.
  Team::Loop loop_{};
  std::atomic<bool> stopping_{false}, may_rest_{true}, leader_crowded_{false};
  /// Linux often starts or wakes a thread on its waker's core, where each would crowd the other.
  std::atomic<int> leader_core_;

  alignas(64) std::atomic<std::uint32_t> unfinished_{0};
  std::atomic<bool> leader_asleep_{false};

  alignas(64) CoreWatch leader_watch_;
  Clock::time_point last_start_ = Clock::now();
  std::chrono::duration<double> short_handed_{0};
  bool was_short_handed_ = false;
};

}  // namespace sphbench
