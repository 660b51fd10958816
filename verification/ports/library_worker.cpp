#include <dlfcn.h>
#include <fmt/format.h>

#include <algorithm>

#include "io/outputs/output_file.hpp"
#include "solvers/stepping/phase_times.hpp"
#include "sphbench/port.h"
#include "verification/ports/library.hpp"
#include "verification/ports/port_input.hpp"

namespace sphbench {
namespace {

constexpr double timing_seconds = 0.1;

template <class Function>
Function* symbol(void* library, const std::string& path, const char* name) {
  if (void* address = dlsym(library, name)) return reinterpret_cast<Function*>(address);
  throw InputError(fmt::format("{} does not export {}; see include/sphbench/port.h", path, name));
}

}  // namespace

void run_port_worker(const std::vector<std::string>& arguments) {
  const std::string& path = arguments.at(0);
  void* library = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
  if (library == nullptr) throw InputError(dlerror());
  const int version =
      symbol<decltype(sphbench_port_version)>(library, path, "sphbench_port_version")();
  if (version != SPHBENCH_PORT_VERSION) {
    throw InputError(fmt::format("{} is built for version {} of port.h, and this sphbench knows {}",
                                 path, version, SPHBENCH_PORT_VERSION));
  }
  auto* run = symbol<decltype(sphbench_port_run)>(library, path, "sphbench_port_run");

  const PassInputs inputs = port_inputs(find_named(kernel_names, arguments.at(2), "kernel").value,
                                        std::stoi(arguments.at(3)), std::stoull(arguments.at(4)),
                                        std::stoull(arguments.at(5)));
  const PortInput arrays(inputs);
  const sphbench_input& input = arrays.view();
  std::vector<double> result(2 + 3 * input.count);
  double best = 1e300;
  int status = SPHBENCH_DONE;
  for (double total = 0; status == SPHBENCH_DONE && total < timing_seconds;) {
    std::fill(result.begin(), result.end(), 0);
    const double before = total;
    {
      const ScopedTimer timer(total);
      status = run(arguments[1].c_str(), &input, result.data() + 2);
    }
    best = std::min(best, total - before);
  }
  result[0] = status;
  result[1] = best;
  write_file(arguments.at(6),
             {reinterpret_cast<const char*>(result.data()), result.size() * sizeof(double)});
}

}  // namespace sphbench
