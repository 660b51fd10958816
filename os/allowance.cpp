#include "os/allowance.hpp"

#include <algorithm>
#include <thread>

#include "os/openmp.hpp"
#include "os/os.hpp"

namespace sphbench::os {
namespace {

// While there are any, this thread's cores are our own choice and not OpenMP's.
thread_local int live_pins = 0;

}  // namespace

std::size_t cores_within(const GroupLimits& limits, std::size_t cores) {
  const auto all = static_cast<double>(cores);
  const double allowed =
      std::min({all, limits.cpu_quota.value_or(all), limits.cpuset_cores.value_or(all)});
  return static_cast<std::size_t>(std::max(allowed, 1.0));
}

std::vector<int> allowed_cores() {
  return live_pins == 0 && binds_threads() ? cores_of_all_places() : thread_cores();
}

std::size_t usable_cores() {
  return cores_within(group_limits(), allowed_cores().size());
}

std::size_t job_cores() {
  return cores_within(group_limits(), std::thread::hardware_concurrency());
}

ScopedPin::ScopedPin(const std::vector<int>& cores) : before_(thread_cores()) {
  ++live_pins;
  move_thread_to(cores);
}

ScopedPin::~ScopedPin() {
  move_thread_to(before_);
  --live_pins;
}

}  // namespace sphbench::os
