#include <malloc.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cstdint>
#include <fstream>

#include "os/os.hpp"

namespace sphbench::os {
namespace {

// One cpu_set_t holds 1024 cores, and a kernel that is set up for more refuses so short a mask.
using CoreMask = std::array<cpu_set_t, 8>;
constexpr std::size_t mask_cores = 8 * sizeof(CoreMask);

void set_affinity(pid_t thread, const std::vector<int>& cores) {
  CoreMask mask{};
  for (const int core : cores) CPU_SET_S(static_cast<std::size_t>(core), sizeof mask, mask.data());
  sched_setaffinity(thread, sizeof mask, mask.data());
}

std::string cpu_info(const std::string& key) {
  std::ifstream info("/proc/cpuinfo");
  for (std::string line; std::getline(info, line);) {
    const std::size_t colon = line.find(": ");
    if (colon != std::string::npos && line.starts_with(key + '\t')) return line.substr(colon + 2);
  }
  return {};
}

}  // namespace

bool controls_cores() {
  return true;
}

std::vector<int> thread_cores() {
  CoreMask mask{};
  if (sched_getaffinity(0, sizeof mask, mask.data()) != 0) return {0};
  std::vector<int> cores;
  for (std::size_t core = 0; core < mask_cores; ++core) {
    if (CPU_ISSET_S(core, sizeof mask, mask.data())) cores.push_back(static_cast<int>(core));
  }
  return cores;
}

int present_core() {
  return sched_getcpu();
}

void move_thread_to(const std::vector<int>& cores) {
  set_affinity(0, cores);
}

void leave_core(int core) {
  CoreMask allowed{};
  if (core < 0 || core != present_core() ||
      sched_getaffinity(0, sizeof allowed, allowed.data()) != 0) {
    return;
  }
  CoreMask others = allowed;
  CPU_CLR_S(static_cast<std::size_t>(core), sizeof others, others.data());
  if (sched_setaffinity(0, sizeof others, others.data()) == 0) {
    sched_setaffinity(0, sizeof allowed, allowed.data());
  }
}

void move_process_to(pid_t process, const std::vector<int>& cores) {
  const std::string threads = "/proc/" + std::to_string(process) + "/task";
  std::error_code gone;
  for (std::filesystem::directory_iterator thread(threads, gone), end; !gone && thread != end;
       thread.increment(gone)) {
    set_affinity(std::stoi(thread->path().filename()), cores);
  }
}

std::size_t peak_memory_bytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<std::size_t>(usage.ru_maxrss) * 1024;
}

long preemptions() {
  rusage usage{};
  getrusage(RUSAGE_THREAD, &usage);
  return usage.ru_nivcsw;
}

double seconds_without_a_core() {
  std::uint64_t running_ns = 0;
  std::uint64_t waiting_ns = 0;
  std::ifstream("/proc/thread-self/schedstat") >> running_ns >> waiting_ns;
  return 1e-9 * static_cast<double>(waiting_ns);
}

const GroupLimits& group_limits() {
  static const GroupLimits limits = read_group_limits("/");
  return limits;
}

void return_large_blocks() {
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, 2 << 20);
  // Its default, which no longer adapts, would give up a step's small buffers in every step.
  mallopt(M_TRIM_THRESHOLD, 16 << 20);
#endif
}

void prefer_huge_pages(void* start, std::size_t bytes) {
  madvise(start, bytes, MADV_HUGEPAGE);
}

// Virtual machines often hide the model's name, so its numbers are given too.
std::string processor_name() {
  if (const std::string name = cpu_info("model name"); !name.empty()) {
    return name + " (family " + cpu_info("cpu family") + ", model " + cpu_info("model") + ")";
  }
  const std::string part = cpu_info("CPU part");
  return part.empty() ? "unknown" : "Arm part " + part;
}

void note_program_name(const char* /*name*/) {}

std::filesystem::path this_program() {
  // Unlike its target, the link stays right when a build replaces the file.
  return "/proc/self/exe";
}

std::vector<std::string> environment() {
  std::vector<std::string> entries;
  for (char** entry = environ; *entry != nullptr; ++entry) entries.emplace_back(*entry);
  return entries;
}

bool open_socket_pair(std::array<int, 2>& ends) {
  return socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) == 0;
}

void send_quietly(int socket, std::string_view bytes) {
  send(socket, bytes.data(), bytes.size(), MSG_NOSIGNAL);
}

int open_exit_notice(pid_t child) {
  return static_cast<int>(syscall(SYS_pidfd_open, child, 0));  // Fails before Linux 5.3.
}

}  // namespace sphbench::os
