#pragma once

#include <chrono>

namespace sphbench {

/// Wall-clock seconds. What `total` holds beyond the phases is integration.
struct PhaseTimes {
  double total = 0;
  /// Sorting and searching.
  double neighbours = 0;
  double density = 0;
  /// Gravity, viscosity and surface tension.
  double forces = 0;
  double pressure = 0;
};

/// Adds its own lifetime to a counter.
class ScopedTimer {
 public:
  explicit ScopedTimer(double& seconds) : seconds_(seconds) {}
  ScopedTimer(const ScopedTimer&) = delete;
  ScopedTimer& operator=(const ScopedTimer&) = delete;
  ~ScopedTimer() { seconds_ += std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  double& seconds_;
  Clock::time_point start_ = Clock::now();
};

}  // namespace sphbench
