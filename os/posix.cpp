#include <fcntl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <numeric>
#include <sstream>
#include <stdexcept>
#include <thread>

#include "os/os.hpp"

#ifdef __APPLE__
#include <crt_externs.h>
#include <sys/sysctl.h>
#define environ (*_NSGetEnviron())
#else
extern "C" char** environ;  // NOLINT(readability-redundant-declaration): only glibc declares it.
#endif

namespace sphbench::os {
namespace {

std::filesystem::path noted_program;

/// As a shell finds it.
std::filesystem::path find_program(const std::string& name) {
  if (name.find('/') != std::string::npos) return name;
  const char* const path = std::getenv("PATH");
  std::istringstream folders(path != nullptr ? path : "");
  for (std::string folder; std::getline(folders, folder, ':');) {
    std::filesystem::path file = std::filesystem::path(folder) / name;
    std::error_code absent;
    if (std::filesystem::is_regular_file(file, absent) && access(file.c_str(), X_OK) == 0) {
      return file;
    }
  }
  return {};
}

}  // namespace

bool controls_cores() {
  return false;
}

std::vector<int> thread_cores() {
  std::vector<int> cores(std::max(std::thread::hardware_concurrency(), 1U));
  std::iota(cores.begin(), cores.end(), 0);
  return cores;
}

int present_core() {
  return -1;
}

void move_thread_to(const std::vector<int>& /*cores*/) {}

void leave_core(int /*core*/) {}

void move_process_to(pid_t /*process*/, const std::vector<int>& /*cores*/) {}

std::size_t peak_memory_bytes() {
#ifdef __APPLE__
  constexpr std::size_t unit = 1;
#else
  constexpr std::size_t unit = 1024;
#endif
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<std::size_t>(usage.ru_maxrss) * unit;
}

long preemptions() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return usage.ru_nivcsw;
}

double seconds_without_a_core() {
  return 0;
}

const GroupLimits& group_limits() {
  static const GroupLimits none;
  return none;
}

void return_large_blocks() {}

void prefer_huge_pages(void* /*start*/, std::size_t /*bytes*/) {}

std::string processor_name() {
#ifdef __APPLE__
  std::array<char, 256> name{};
  std::size_t size = name.size() - 1;
  if (sysctlbyname("machdep.cpu.brand_string", name.data(), &size, nullptr, 0) == 0) {
    return name.data();
  }
#endif
  return "unknown";
}

void note_program_name(const char* name) {
  std::error_code absent;
  if (name != nullptr) noted_program = std::filesystem::canonical(find_program(name), absent);
}

std::filesystem::path this_program() {
  if (noted_program.empty()) {
    throw std::runtime_error("cannot find this program's own file; start it by its path");
  }
  return noted_program;
}

std::vector<std::string> environment() {
  std::vector<std::string> entries;
  for (char** entry = environ; *entry != nullptr; ++entry) entries.emplace_back(*entry);
  return entries;
}

bool open_socket_pair(std::array<int, 2>& ends) {
  if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data()) != 0) return false;
  for (const int end : ends) fcntl(end, F_SETFD, FD_CLOEXEC);
#ifdef SO_NOSIGPIPE
  const int on = 1;
  setsockopt(ends[0], SOL_SOCKET, SO_NOSIGPIPE, &on, sizeof on);
#endif
  return true;
}

void send_quietly(int socket, std::string_view bytes) {
#ifdef SO_NOSIGPIPE
  send(socket, bytes.data(), bytes.size(), 0);
#else
  send(socket, bytes.data(), bytes.size(), MSG_NOSIGNAL);
#endif
}

int open_exit_notice(pid_t /*child*/) {
  return -1;
}

}  // namespace sphbench::os
