// Loaded into a benchmark program by LD_PRELOAD, to count the instructions of its timed loop alone.
// Google Benchmark reads a processor-time clock whenever its timer starts or stops, and passes a
// barrier before and after each run of the loop. Both go through the C library, and so through
// here.

#include "os/observer.hpp"

#include <dlfcn.h>
#include <linux/perf_event.h>
#include <pthread.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>
#include <valgrind/callgrind.h>

#include <array>
#include <atomic>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <ctime>

namespace sphbench::observer {
namespace {

/// Of this thread, outside the kernel.
class Counter {
 public:
  void begin() {
    const char* event = std::getenv(event_variable);
    uses_callgrind_ = event == nullptr;
    if (uses_callgrind_) {
      CALLGRIND_START_INSTRUMENTATION;
      CALLGRIND_ZERO_STATS;
      return;
    }
    perf_event_attr attributes{};
    char* config = nullptr;
    attributes.size = sizeof attributes;
    attributes.type = static_cast<std::uint32_t>(std::strtoul(event, &config, 10));
    attributes.config = std::strtoull(config, nullptr, 10);
    attributes.read_format = PERF_FORMAT_TOTAL_TIME_ENABLED | PERF_FORMAT_TOTAL_TIME_RUNNING;
    attributes.disabled = attributes.exclude_kernel = attributes.exclude_hv = 1;
    close(event_);
    event_ = static_cast<int>(
        syscall(SYS_perf_event_open, &attributes, 0, -1, -1, PERF_FLAG_FD_CLOEXEC));
  }

  void set_running(bool runs) const {
    if (uses_callgrind_) {
      CALLGRIND_TOGGLE_COLLECT;
    } else {
      ioctl(event_, runs ? PERF_EVENT_IOC_ENABLE : PERF_EVENT_IOC_DISABLE, 0);
    }
  }

  void report(const char* remark) {
    std::FILE* file = std::fopen(std::getenv(report_variable), "a");
    if (file == nullptr) return;
    std::array<unsigned long long, 3> values{};
    const auto& [count, enabled, running] = values;
    if (uses_callgrind_) {
      CALLGRIND_DUMP_STATS;
      CALLGRIND_STOP_INSTRUMENTATION;
      std::fprintf(file, "callgrind.%d.%d %s\n", getpid(), ++dumps_, remark);
    } else if (read(event_, values.data(), sizeof values) == sizeof values && running == enabled) {
      std::fprintf(file, "%llu %s\n", count, remark);
    } else {
      std::fprintf(file, "%s\n", no_count);
    }
    std::fclose(file);
  }

 private:
  bool uses_callgrind_ = false;
  int event_ = -1, dumps_ = 0;
};

/// Follows Google Benchmark's timer, on the first thread.
class TimerWatch {
 public:
  void watch(long run) { wanted_ = run; }

  /// The broadcast just before a run is the library's barrier, and only that one ends the run.
  void note_broadcast(const void* condition) {
    if (!is_in_run_) {
      barrier_ = condition;
    } else if (!is_timing_ && condition == barrier_) {
      is_in_run_ = false;
      barrier_ = nullptr;
    }
  }

  /// Returns the seconds to add to this reading.
  long note_reading() {
    if (is_timing_) {
      is_timing_ = false;
      if (is_counted()) counter_.set_running(false);
      // The library then takes this run for long enough, and says how many iterations it had.
      return run_ == wanted_ ? 2 * endless_seconds : 0;
    }
    if (barrier_ == nullptr) return 0;
    if (!is_in_run_) start_run();
    is_timing_ = true;
    if (is_counted()) counter_.set_running(true);
    return 0;
  }

  void finish() {
    if (is_counted() && !is_timing_) counter_.report("");
  }

 private:
  bool is_counted() const { return run_ >= 0 && (run_ == wanted_ || wanted_ == last_run); }

  void start_run() {
    if (run_ >= 0 && run_ == wanted_) {
      // The benchmark goes by another clock, or repeats itself.
      counter_.report(cut_short);
      _exit(0);
    }
    ++run_;
    is_in_run_ = true;
    if (is_counted()) counter_.begin();
  }

  Counter counter_;
  const void* barrier_ = nullptr;
  long wanted_ = last_run, run_ = -1;
  bool is_in_run_ = false, is_timing_ = false;
};

constinit TimerWatch timer_watch;
constinit Counter marked_work;
constinit thread_local bool is_watched = false;
constinit pid_t watched_process = 0;
constinit void* volatile heap_shift = nullptr;

void mark(bool starts) {
  if (starts) marked_work.begin();
  marked_work.set_running(starts);
  if (!starts) marked_work.report("");
}

[[gnu::constructor]] void start_observing() {
  // Alignment moves the counts of string functions. That must show as noise, not as a change.
  if (const char* shift = std::getenv("SPHBENCH_STACK_SHIFT"))
    heap_shift = std::malloc(std::strlen(shift));
  const char* run = std::getenv(run_variable);
  if (run == nullptr) return;
  if (std::atol(run) == own_loop) {
    mark(true);
    for (int k = 0; k < own_loop_iterations; ++k) asm volatile("");
    mark(false);
    return;
  }
  timer_watch.watch(std::atol(run));
  is_watched = true;
  watched_process = getpid();
}

[[gnu::destructor]] void stop_observing() {
  if (watched_process == getpid()) timer_watch.finish();
}

/// Without a version, older C libraries give the oldest function of that name.
template <class Function>
Function* next_function(std::atomic<Function*>& known, const char* name,
                        [[maybe_unused]] const char* version) {
  if (known != nullptr) return known;
#ifdef __GLIBC__
  known = reinterpret_cast<Function*>(dlvsym(RTLD_NEXT, name, version));
#endif
  if (known == nullptr) known = reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
  return known;
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the C library's are reserved.
extern "C" {

[[gnu::visibility("default")]] void sphbench_mark(int starts) {
  mark(starts != 0);
}

[[gnu::visibility("default")]] int clock_gettime(clockid_t clock, timespec* time) noexcept {
  static constinit std::atomic<int (*)(clockid_t, timespec*)> next = nullptr;
  const int status = next_function(next, "clock_gettime", "GLIBC_2.17")(clock, time);
  if (is_watched && (clock == CLOCK_THREAD_CPUTIME_ID || clock == CLOCK_PROCESS_CPUTIME_ID))
    time->tv_sec += timer_watch.note_reading();
  return status;
}

[[gnu::visibility("default")]] int pthread_cond_broadcast(pthread_cond_t* condition) noexcept {
  static constinit std::atomic<int (*)(pthread_cond_t*)> next = nullptr;
  if (is_watched) timer_watch.note_broadcast(condition);
  return next_function(next, "pthread_cond_broadcast", "GLIBC_2.3.2")(condition);
}
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)

}  // namespace sphbench::observer
