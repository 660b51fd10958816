#pragma once

#include <cstddef>
#include <vector>

#include "os/cgroup.hpp"

/// How much of the machine this process may use.
namespace sphbench::os {

/// How many of `cores` can be kept busy within the limits: at least one. A quota is rounded down,
/// since a group that overdraws it is stopped for the rest of the period.
std::size_t cores_within(const GroupLimits& limits, std::size_t cores);

/// This thread's cores. Where OpenMP has bound it to one place, those of all places.
std::vector<int> allowed_cores();
/// How many of those can be kept busy.
std::size_t usable_cores();
/// The same for all processes of this container or job, however a launcher has pinned each.
std::size_t job_cores();

/// Pins this thread, and the programs that it starts, until the end of its scope.
class ScopedPin {
 public:
  explicit ScopedPin(const std::vector<int>& cores);
  ScopedPin(const ScopedPin&) = delete;
  ScopedPin& operator=(const ScopedPin&) = delete;
  ~ScopedPin();

 private:
  std::vector<int> before_;
};

}  // namespace sphbench::os
