#include "kernels/threads/team.hpp"

#include <pthread.h>

#include <memory>
#include <utility>

#include "kernels/threads/crew.hpp"
#include "os/allowance.hpp"
#include "os/openmp.hpp"
#include "os/os.hpp"

namespace sphbench {
namespace {

std::atomic<bool> keeps_all_threads = false;

// The teams of one thread share a crew, so that no idle team's helpers spin beside a busy one's.
thread_local Crew* own_crew = nullptr;
thread_local double earlier_seconds_short_handed = 0;
// A static object's destructor may still step a simulation.
thread_local bool thread_is_ending = false;

void dismiss_crew() {
  if (own_crew != nullptr) earlier_seconds_short_handed += own_crew->seconds_short_handed();
  delete std::exchange(own_crew, nullptr);
}

struct DismissalAtExit {
  ~DismissalAtExit() {
    thread_is_ending = true;
    if (!Crew::inside_loop()) dismiss_crew();
  }
};

void prepare_for_fork_and_exit() {
  // A forked child has none of the helpers, so it can only abandon their crew.
  [[maybe_unused]] static const int registered =
      pthread_atfork(nullptr, nullptr, [] { own_crew = nullptr; });
  thread_local const DismissalAtExit dismissal;
}

/// Null where this thread must work alone.
Crew* crew_for(std::size_t threads) {
  if (threads <= 1 || thread_is_ending || Crew::inside_loop()) return nullptr;
  if (own_crew != nullptr &&
      (own_crew->bound() ? own_crew->size() == threads : own_crew->size() >= threads)) {
    return own_crew;
  }
  prepare_for_fork_and_exit();
  dismiss_crew();
  return own_crew = new Crew(threads);
}

}  // namespace

int Team::default_threads() {
  return std::min(os::requested_threads(static_cast<int>(os::usable_cores())), max_threads);
}

void Team::keep_all_threads() {
  keeps_all_threads = true;
}

double Team::seconds_short_of_cores() {
  return os::seconds_without_a_core() + earlier_seconds_short_handed +
         (own_crew != nullptr ? own_crew->seconds_short_handed() : 0);
}

Team::Team(int threads) : size_(static_cast<std::size_t>(std::max(threads, 1))) {
  crew_for(std::min(size_, os::thread_limit()));  // Now, so that no step allocates.
}

void Team::run(const Loop& loop) const {
  static const bool may_drop = os::threads_may_be_dropped();
  const std::size_t threads = std::min(size_, os::thread_limit());
  // A crew counts items in 32 bits.
  if (Crew* const crew = loop.items <= UINT32_MAX ? crew_for(threads) : nullptr) {
    crew->run(loop, std::min(threads, loop.items), may_drop && !keeps_all_threads);
    return;
  }
  for (std::size_t item = 0; item < loop.items; ++item) loop.call(loop.body, item, 0);
}

}  // namespace sphbench
