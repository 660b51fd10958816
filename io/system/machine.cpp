#include "io/system/machine.hpp"

#include <fmt/chrono.h>
#include <sys/utsname.h>

#include <ctime>
#include <thread>

#include "build_info.hpp"
#include "kernels/base/memory.hpp"
#include "os/os.hpp"

namespace sphbench {

Machine describe_machine() {
  utsname system{};
  uname(&system);
  return {os::processor_name(),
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
