#include "kernels/threads/core_watch.hpp"

#include <ctime>

#include "os/os.hpp"

namespace sphbench {

void CoreWatch::glance(Clock::time_point now) {
  if (now - since_ > std::chrono::milliseconds(1)) look();
}

void CoreWatch::look() {
  const CoreWatch before = *this;
  restart();
  const double ran = processor_seconds_ - before.processor_seconds_;
  const double passed = std::chrono::duration<double>(since_ - before.since_).count();
  // Without a preemption, the thread was waiting for a file, a lock or a page.
  crowding.record(ran, preemptions_ == before.preemptions_ ? 0 : std::max(passed - ran, 0.0));
}

void CoreWatch::restart() {
  timespec used{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
  processor_seconds_ = static_cast<double>(used.tv_sec) + 1e-9 * static_cast<double>(used.tv_nsec);
  // Asking for that time is itself a chance to be preempted, so these come after it.
  since_ = Clock::now();
  preemptions_ = os::preemptions();
}

}  // namespace sphbench
