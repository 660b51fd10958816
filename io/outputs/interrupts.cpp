#include "io/outputs/interrupts.hpp"

#include <pthread.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <mutex>

namespace sphbench {
namespace {

// The last two are those of `ulimit`.
constexpr std::array ending_signals{SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGXCPU, SIGXFSZ};

// The handler takes no lock: it runs on the main thread, which holds signals while it edits.
std::mutex leftovers_mutex;
Leftover* newest_leftover = nullptr;
pthread_t cleaning_thread;
std::atomic<bool> termination_is_pending = false;

sigset_t ending_signal_set() {
  sigset_t set;
  sigemptyset(&set);
  for (const int signal : ending_signals) sigaddset(&set, signal);
  return set;
}

/// By another process, since listing a folder allocates and a signal handler must not.
void remove_folder_by_rm(const char* folder) {
  const std::array<const char*, 5> words{"rm", "-rf", "--", folder, nullptr};
  const std::array<char*, 1> no_variables{};
  pid_t pid = 0;
  if (posix_spawnp(&pid, words[0], nullptr, nullptr, const_cast<char* const*>(words.data()),
                   no_variables.data()) == 0) {
    waitpid(pid, nullptr, 0);
  }
}

void clean_up_and_end(int signal) {
  if (pthread_equal(pthread_self(), cleaning_thread) == 0) {
    pthread_kill(cleaning_thread, signal);
    return;
  }
  Leftover::clear_all();
  std::signal(signal, SIG_DFL);
  sigset_t only;
  sigemptyset(&only);
  sigaddset(&only, signal);
  pthread_sigmask(SIG_UNBLOCK, &only, nullptr);
  std::raise(signal);
  _exit(128 + signal);  // A container's first process outlives its own signal.
}

void handle_unless_ignored(int signal, void (*handler)(int)) {
  struct sigaction action {};
  sigaction(signal, nullptr, &action);
  if (action.sa_handler == SIG_IGN) return;  // As under nohup.
  action.sa_handler = handler;
  action.sa_mask = ending_signal_set();
  action.sa_flags = SA_RESTART;
  sigaction(signal, &action, nullptr);
}

}  // namespace

void clean_up_on_signals() {
  cleaning_thread = pthread_self();
  for (const int signal : ending_signals) handle_unless_ignored(signal, clean_up_and_end);
  // Not SIG_IGN, which children would inherit.
  handle_unless_ignored(SIGPIPE, [](int /*signal*/) {});
}

HeldSignals::HeldSignals() {
  const sigset_t held = ending_signal_set();
  pthread_sigmask(SIG_BLOCK, &held, &before_);
}

HeldSignals::~HeldSignals() {
  pthread_sigmask(SIG_SETMASK, &before_, nullptr);
}

DeferredTermination::DeferredTermination() {
  sigaction(SIGTERM, nullptr, &before_);
  handle_unless_ignored(SIGTERM, [](int /*signal*/) { termination_is_pending = true; });
}

DeferredTermination::~DeferredTermination() {
  sigaction(SIGTERM, &before_, nullptr);
  termination_is_pending = false;
}

bool DeferredTermination::is_pending() {
  return termination_is_pending;
}

void DeferredTermination::terminate() {
  sigaction(SIGTERM, &before_, nullptr);
  std::raise(SIGTERM);
  _exit(128 + SIGTERM);
}

Leftover::Leftover(std::filesystem::path path, pid_t child)
    : path_(std::move(path)), child_(child) {
  const HeldSignals held;
  const std::lock_guard lock(leftovers_mutex);
  older_ = newest_leftover;
  newest_leftover = this;
}

Leftover::~Leftover() {
  const HeldSignals held;
  const std::lock_guard lock(leftovers_mutex);
  Leftover** link = &newest_leftover;
  while (*link != this) link = &(*link)->older_;
  *link = older_;
}

void Leftover::clear_all() {
  for (const Leftover* one = newest_leftover; one != nullptr; one = one->older_) {
    if (one->child_ == 0) {
      if (unlink(one->path_.c_str()) != 0 && errno != ENOENT) {
        remove_folder_by_rm(one->path_.c_str());
      }
    } else if (waitpid(one->child_, nullptr, WNOHANG) == 0) {  // Else its number may be reused.
      kill(one->child_, SIGKILL);
      waitpid(one->child_, nullptr, 0);
    }
  }
}

}  // namespace sphbench
