#pragma once

// Checks a port pass by pass, wherever it runs: in a library of its own, or in the caller.

#include <functional>
#include <string>
#include <vector>

#include "io/results/results.hpp"
#include "verification/passes/pass_inputs.hpp"

namespace sphbench {

/// The size at which a port's results are checked. At any other it is only timed.
inline constexpr std::size_t checked_port_particles = 1728;

/// The particles that the port and its checker each build from the same arguments.
PassInputs port_inputs(KernelKind kernel, int dim, std::uint64_t seed, std::size_t particles);

struct PassCall {
  std::string pass;
  std::size_t particles = 0;
  bool gives_vectors = false;
};

struct PassOutcome {
  /// Empty if the pass ran to its end.
  std::string failure;
  bool implemented = true;
  double seconds = 0;
  /// Laid out as port.h says.
  std::vector<double> output{};
};

struct PortTrial {
  std::string name;
  KernelKind kernel = KernelKind::cubic;
  int dim = 3;
  std::uint64_t seed = 1;
  /// With 0, nothing is timed.
  std::size_t timed_particles = 0;
  /// Runs one pass on port_inputs().
  std::function<PassOutcome(const PassCall&)> run{};
};

struct PortReport {
  Comparison comparison;
  std::vector<Finding> findings;
  /// Of the passes that are right, as the back end "port".
  std::vector<Timing> timings;
  std::vector<std::string> not_implemented;
  /// A pass crashed, hung or reported an error.
  bool broke = false;
};

/// In the order in which they are checked.
std::vector<std::string> port_pass_names();

/// Checks each pass against the reference.
PortReport check_port_passes(const PortTrial& trial);

}  // namespace sphbench
