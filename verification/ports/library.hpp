#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "verification/ports/port_passes.hpp"

namespace sphbench {

struct LibraryRequest {
  std::filesystem::path library;
  /// The sphbench program, which is started again to run each pass in a process of its own.
  std::filesystem::path program;
  KernelKind kernel = KernelKind::cubic;
  int dim = 3;
  std::uint64_t seed = 1;
  std::size_t timed_particles = 10000;
  double timeout_seconds = 30;
};

using LibraryReport = PortReport;

/// Checks each pass of include/sphbench/port.h against the reference. Throws InputError if the
/// library cannot be loaded or is of another version.
LibraryReport check_library(const LibraryRequest& request);

/// The first argument that makes the program call run_port_worker with the rest.
inline constexpr const char* port_worker_flag = "--port-worker";

/// Arguments: library, pass, kernel, dim, seed, particles, result file. The result is doubles: the
/// port's status, its best time in seconds, then its output.
void run_port_worker(const std::vector<std::string>& arguments);

}  // namespace sphbench
