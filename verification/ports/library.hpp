#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "io/results/results.hpp"
#include "verification/passes/pass_inputs.hpp"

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

struct LibraryReport {
  Comparison comparison;
  std::vector<Finding> findings;
  /// Of the passes that are right, as the back end "port".
  std::vector<Timing> timings;
  std::vector<std::string> not_implemented;
  /// A pass crashed, hung or reported an error.
  bool broke = false;
};

/// Checks each pass of include/sphbench/port.h against the reference. Throws InputError if the
/// library cannot be loaded or is of another version.
LibraryReport check_library(const LibraryRequest& request);

/// The first argument that makes the program call run_port_worker with the rest.
inline constexpr const char* port_worker_flag = "--port-worker";

/// Arguments: library, pass, kernel, dim, seed, particles, result file. The result is doubles: the
/// port's status, its best time in seconds, then its output.
void run_port_worker(const std::vector<std::string>& arguments);

/// The size at which a port's results are checked. At any other it is only timed.
inline constexpr std::size_t checked_port_particles = 1728;

/// The particles that parent and worker each build from the same arguments.
PassInputs port_inputs(KernelKind kernel, int dim, std::uint64_t seed, std::size_t particles);

}  // namespace sphbench
