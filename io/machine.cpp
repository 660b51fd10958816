#include "io/machine.hpp"

#include <fmt/chrono.h>
#include <sys/utsname.h>

#include <ctime>
#include <fstream>
#include <thread>

#include "build_info.hpp"
#include "kernels/memory.hpp"

namespace sphbench {
namespace {

std::string cpu_info(const std::string& key) {
  std::ifstream info("/proc/cpuinfo");
  for (std::string line; std::getline(info, line);) {
    const std::size_t colon = line.find(": ");
    if (colon != std::string::npos && line.starts_with(key + '\t')) return line.substr(colon + 2);
  }
  return {};
}

// Virtual machines often hide the model's name, so its numbers are given too.
std::string cpu_name() {
  if (const std::string name = cpu_info("model name"); !name.empty()) {
    return fmt::format("{} (family {}, model {})", name, cpu_info("cpu family"), cpu_info("model"));
  }
  const std::string part = cpu_info("CPU part");
  return part.empty() ? "unknown" : "Arm part " + part;
}

}  // namespace

Machine describe_machine() {
  utsname system{};
  uname(&system);
  return {cpu_name(),
          fmt::format("{} {} {}", system.sysname, system.release, system.machine),
          build_info::compiler,
          build_info::flags,
          build_info::build_type,
          build_info::version,
          build_info::commit,
          static_cast<int>(std::thread::hardware_concurrency()),
          usable_memory_bytes(),
          system.nodename};
}

std::string arithmetic_of(const Machine& m) {
  return m.compiler + ' ' + m.system.substr(m.system.rfind(' ') + 1);
}

std::string kind_of(const Machine& m) {
  return fmt::format("{}, {} cores; {}, {}", m.cpu, m.cores, m.compiler, m.flags);
}

Results start_results(const std::string& command) {
  Results results;
  results.command = command;
  results.date = fmt::format("{:%Y-%m-%dT%H:%M:%SZ}", fmt::gmtime(std::time(nullptr)));
  results.machine = describe_machine();
  return results;
}

}  // namespace sphbench
