#pragma once

// What a signal must not leave behind or cut in two.

#include <sys/types.h>

#include <csignal>
#include <filesystem>

namespace sphbench {

/// From now on a signal that ends this process first clears every Leftover, and a write to a closed
/// pipe is an error like any other. For a program's main thread, not for a library.
void clean_up_on_signals();

/// Puts such signals off until the end of its scope.
class HeldSignals {
 public:
  HeldSignals();
  HeldSignals(const HeldSignals&) = delete;
  HeldSignals& operator=(const HeldSignals&) = delete;
  ~HeldSignals();

 private:
  sigset_t before_{};
};

/// In its scope SIGTERM is only noted, so that the work can stop at a place of its choosing.
class DeferredTermination {
 public:
  DeferredTermination();
  DeferredTermination(const DeferredTermination&) = delete;
  DeferredTermination& operator=(const DeferredTermination&) = delete;
  ~DeferredTermination();

  static bool is_pending();
  /// Ends the process as the signal would have.
  [[noreturn]] void terminate();

 private:
  struct sigaction before_ {};
};

/// A temporary file or folder to remove, or a child to kill, should a signal come in its lifetime.
class Leftover {
 public:
  explicit Leftover(std::filesystem::path path) : Leftover(std::move(path), 0) {}
  explicit Leftover(pid_t child) : Leftover({}, child) {}
  Leftover(const Leftover&) = delete;
  Leftover& operator=(const Leftover&) = delete;
  ~Leftover();

  /// Newest first, so that a child ends before its folder goes. Safe in a signal handler.
  static void clear_all();

 private:
  Leftover(std::filesystem::path path, pid_t child);

  std::filesystem::path path_;
  pid_t child_;
  Leftover* older_ = nullptr;
};

}  // namespace sphbench
