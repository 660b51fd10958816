#pragma once

#include <sys/types.h>

#include <filesystem>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "io/outputs/interrupts.hpp"

namespace sphbench {

inline constexpr int timed_out = -1;

/// A program that runs without a shell, and is killed if it outlives this object.
class ChildProcess {
 public:
  /// `environment` holds NAME=VALUE entries that replace or add to this process's. With an empty
  /// `out`, its standard input and output carry lines to and from this process. Throws InputError
  /// if it cannot be started. An `alias` is given to the program as its argv[0].
  ChildProcess(std::vector<std::string> command, std::vector<std::string> environment,
               const std::filesystem::path& out, const std::filesystem::path& err,
               const std::string& alias = "");
  ChildProcess(const ChildProcess&) = delete;
  ChildProcess& operator=(const ChildProcess&) = delete;
  ~ChildProcess();

  /// The exit code, or 128 plus the signal that ended it, or `timed_out` after a positive timeout.
  int wait(double timeout_seconds = 0);

  /// A failure shows as no answer.
  void send_line(const std::string& line) const;
  /// Empty if the program ends or takes longer.
  std::optional<std::string> receive_line(double timeout_seconds) const;

  /// Moves all its threads to the cores that this thread may use.
  void share_affinity() const;

 private:
  pid_t pid_ = 0;
  int socket_ = -1;
  std::optional<Leftover> leftover_;
};

/// Starts a ChildProcess and waits for it.
int run_child(std::vector<std::string> command, std::vector<std::string> environment,
              const std::filesystem::path& out, const std::filesystem::path& err,
              double timeout_seconds = 0);

/// "exited with 1", "was killed by signal 11 (Segmentation fault)" or "hung for 60 s", and the end
/// of what the program wrote to `log`.
std::string describe_end(int code, double timeout_seconds, const std::filesystem::path& log);

class Interrupted : public std::runtime_error {
 public:
  Interrupted() : std::runtime_error("interrupted") {}
};

/// From now on SIGINT, SIGTERM and SIGHUP make a wait for a child throw Interrupted, once, so that
/// children are ended and scratch files removed. A second signal ends this process at once.
void unwind_on_interrupt();

}  // namespace sphbench
