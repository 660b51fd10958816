#include "io/system/child_process.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstring>
#include <fstream>
#include <system_error>

#include "io/text/number.hpp"
#include "kernels/base/errors.hpp"
#include "os/allowance.hpp"
#include "os/openmp.hpp"
#include "os/os.hpp"

namespace sphbench {
namespace {

volatile std::sig_atomic_t interrupted = 0;
// A child in a group of its own can be ended with all that it has started, but no longer gets the
// terminal's Ctrl-C. So it gets one only where this process passes that on.
bool children_get_groups = false;

constexpr std::streamoff log_tail_bytes = 600;
// An answer is a few names and numbers. More is a program that does not speak our protocol.
constexpr std::size_t max_answer_bytes = std::size_t{1} << 20;

void throw_if_interrupted() {
  if (interrupted == 0) return;
  interrupted = 0;  // Cleaning up may need children of its own.
  throw Interrupted();
}

std::vector<char*> pointers_to(std::vector<std::string>& words) {
  std::vector<char*> pointers(words.size() + 1, nullptr);
  std::transform(words.begin(), words.end(), pointers.begin(),
                 [](std::string& word) { return word.data(); });
  return pointers;
}

void add_inherited(std::vector<std::string>& environment) {
  for (const std::string& inherited : os::environment()) {
    const std::string name = inherited.substr(0, inherited.find('=') + 1);
    const auto sets_it = [&](const std::string& given) { return given.starts_with(name); };
    if (std::none_of(environment.begin(), environment.end(), sets_it)) {
      environment.push_back(inherited);
    }
  }
}

class Deadline {
 public:
  explicit Deadline(double seconds) : seconds_(seconds) {}
  bool passed() const {
    return seconds_ > 0 && std::chrono::duration<double>(Clock::now() - start_).count() > seconds_;
  }

 private:
  using Clock = std::chrono::steady_clock;
  double seconds_;
  Clock::time_point start_ = Clock::now();
};

/// Sleeps until the descriptor can be read, or for a moment. It seldom wakes, since the child may
/// be timing itself on this core.
bool becomes_readable(int descriptor) {
  pollfd watched{descriptor, POLLIN, 0};
  return poll(&watched, 1, descriptor < 0 ? 2 : 200) > 0;
}

}  // namespace

ChildProcess::ChildProcess(std::vector<std::string> command, std::vector<std::string> environment,
                           const std::filesystem::path& out, const std::filesystem::path& err,
                           const std::string& alias) {
  add_inherited(environment);
  // Or it would inherit the one place to which OpenMP has bound this thread.
  std::optional<os::ScopedPin> unbound;
  if (os::binds_threads()) unbound.emplace(os::allowed_cores());
  // A socket, because sending on one can be told not to raise SIGPIPE.
  std::array<int, 2> ends{-1, -1};
  if (out.empty() && !os::open_socket_pair(ends)) {
    throw std::system_error(errno, std::generic_category(), "cannot talk to " + command[0]);
  }
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  constexpr int flags = O_WRONLY | O_CREAT | O_TRUNC | O_APPEND;
  if (out.empty()) {
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
  } else {
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, out.c_str(), flags, 0644);
  }
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, err.c_str(), flags, 0644);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  // Held until the child is a Leftover, but not for the child.
  sigset_t blocked;
  pthread_sigmask(SIG_BLOCK, nullptr, &blocked);
  posix_spawnattr_setsigmask(&attributes, &blocked);
  const HeldSignals held;
  posix_spawnattr_setflags(&attributes, children_get_groups
                                            ? POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETPGROUP
                                            : POSIX_SPAWN_SETSIGMASK);
  const std::string program = command[0];
  if (!alias.empty()) command[0] = alias;
  const int error = posix_spawnp(&pid_, program.c_str(), &actions, &attributes,
                                 pointers_to(command).data(), pointers_to(environment).data());
  posix_spawn_file_actions_destroy(&actions);
  posix_spawnattr_destroy(&attributes);
  close(ends[1]);
  socket_ = ends[0];
  if (error != 0) {
    close(socket_);
    throw InputError("cannot run " + program + ": " + std::generic_category().message(error));
  }
  leftover_.emplace(pid_);
}

ChildProcess::~ChildProcess() {
  close(socket_);
  if (pid_ == 0) return;
  kill(getpgid(pid_) == pid_ ? -pid_ : pid_, SIGKILL);
  waitpid(pid_, nullptr, 0);
}

int ChildProcess::wait(double timeout_seconds) {
  const Deadline deadline(timeout_seconds);
  const int ends = os::open_exit_notice(pid_);
  int status = 0;
  pid_t ended = 0;
  while ((ended = waitpid(pid_, &status, WNOHANG)) == 0 && !deadline.passed() && interrupted == 0) {
    becomes_readable(ends);
  }
  const int cause = errno;
  close(ends);
  if (ended != 0) {
    pid_ = 0;
    leftover_.reset();
  }
  throw_if_interrupted();
  if (ended < 0) throw std::system_error(cause, std::generic_category(), "lost a child process");
  if (ended == 0) return timed_out;
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

void ChildProcess::send_line(const std::string& line) const {
  os::send_quietly(socket_, line + '\n');
}

void ChildProcess::share_affinity() const {
  os::move_process_to(pid_, os::allowed_cores());
}

std::optional<std::string> ChildProcess::receive_line(double timeout_seconds) const {
  const Deadline deadline(timeout_seconds);
  std::string answer;
  while (!answer.ends_with('\n')) {
    throw_if_interrupted();
    if (deadline.passed() || answer.size() > max_answer_bytes) return std::nullopt;
    if (!becomes_readable(socket_)) continue;
    std::array<char, 4096> buffer{};
    const ssize_t count = read(socket_, buffer.data(), buffer.size());
    if (count <= 0) return std::nullopt;
    answer.append(buffer.data(), static_cast<std::size_t>(count));
  }
  answer.pop_back();
  return answer;
}

int run_child(std::vector<std::string> command, std::vector<std::string> environment,
              const std::filesystem::path& out, const std::filesystem::path& err,
              double timeout_seconds) {
  return ChildProcess(std::move(command), std::move(environment), out, err).wait(timeout_seconds);
}

std::string describe_end(int code, double timeout_seconds, const std::filesystem::path& log) {
  std::string text = fmt::format("exited with {}", code);
  if (code == timed_out) text = fmt::format("hung for {:g} s (see --timeout)", timeout_seconds);
  if (code > 128 && code < 128 + NSIG) {
    text = fmt::format("was killed by signal {} ({})", code - 128, strsignal(code - 128));
  }
  std::ifstream file(log, std::ios::binary | std::ios::ate);
  file.seekg(std::max<std::streamoff>(file.tellg() - log_tail_bytes, 0));
  std::string tail(std::istreambuf_iterator<char>(file), {});
  std::replace(tail.begin(), tail.end(), '\n', ' ');
  return trim(tail).empty() ? text : fmt::format("{}; its last words: {}", text, trim(tail));
}

void unwind_on_interrupt() {
  children_get_groups = true;
  struct sigaction action {};
  action.sa_handler = [](int /*signal*/) { interrupted = 1; };
  action.sa_flags = static_cast<int>(SA_RESETHAND) | SA_RESTART;
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    // As under nohup, a signal that was ignored stays so.
    if (std::signal(signal, SIG_IGN) != SIG_IGN) sigaction(signal, &action, nullptr);
  }
}

}  // namespace sphbench
