#pragma once

#include <functional>
#include <string>
#include <vector>

#include "bench/workloads.hpp"
#include "io/results/results.hpp"
#include "kernels/backend.hpp"
#include "solvers/options/settings.hpp"

namespace sphbench {

struct SuiteRequest {
  std::vector<Backend> backends;
  std::vector<SolverSettings> solvers;
  std::vector<std::size_t> pass_sizes, step_sizes;
  int threads = 1;
  /// Given to Google Benchmark as they are.
  std::vector<std::string> benchmark_flags{};
  /// Lets BENCHMARK_FILTER and the like apply.
  bool with_environment = false;
  /// Prints Google Benchmark's own report.
  bool display = false;
  /// Measures the machine's limits too.
  bool with_limits = false;
  /// Replaces --benchmark_min_time, in seconds, when positive.
  double min_time = 0;
  std::function<void(double)> on_progress{};
  /// Adds step/SOLVER-accurate, which takes longer than all the rest.
  bool with_accurate_steps = false;
};

struct SuiteEntry {
  /// Without its figures.
  Timing timing;
  std::function<Workload(Workloads&)> make;

  std::string name() const;
};

/// In an order that lets neighbours share their set-up.
std::vector<SuiteEntry> suite_entries(const SuiteRequest& request);

/// Runs pass/NAME/BACKEND/SIZE and step/SOLVER/BACKEND/SIZE under Google Benchmark. With
/// repetitions, each timing is the median one. Throws InputError for a flag that it does not know,
/// or a filter that matches nothing.
std::vector<Timing> run_suite(const SuiteRequest& request);

}  // namespace sphbench
