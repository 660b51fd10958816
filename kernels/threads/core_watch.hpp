#pragma once

#include <chrono>
#include <cstddef>

#include "kernels/threads/crowding.hpp"

namespace sphbench {

/// Measures how much time the thread that owns it loses to others on its core.
class CoreWatch {
 public:
  using Clock = std::chrono::steady_clock;

  explicit CoreWatch(std::size_t threads) : crowding(threads) { restart(); }

  /// Records the time since the last look, unless that is too short to be worth two system calls.
  void glance(Clock::time_point now);
  void look();
  /// After a sleep, which is no loss.
  void restart();

  Crowding crowding;

 private:
  Clock::time_point since_;
  double processor_seconds_ = 0;
  long preemptions_ = 0;
};

}  // namespace sphbench
