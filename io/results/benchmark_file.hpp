#pragma once

#include <cmath>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "io/results/results.hpp"

namespace sphbench {

/// The values of each counter, one for each repetition.
using Counters = std::map<std::string, std::vector<double>>;

/// What one file says of one benchmark.
struct Measured {
  std::string name;
  /// Wall time of one iteration, for each repetition.
  std::vector<double> seconds{};
  /// For a file that kept only its aggregates: of these many repetitions, in seconds.
  struct {
    std::size_t count = 0;
    double mean = NAN, median = NAN, deviation = NAN;
  } summary{};
  Counters counters{};
  /// The least processor time of an iteration, among the repetitions or their averages.
  double cpu_seconds = NAN;
  /// How often the library ran the timed loop. A counter that sums over it has noise.
  double loop_iterations = 1;
  /// What rounds its arithmetic. Empty where that is not known.
  std::string arithmetic{};
  /// The benchmark's own report that it failed or was skipped.
  std::string error{};
  /// Google Benchmark's own threads, and what its file says of the library that timed them.
  std::size_t threads = 1;
  struct Library {
    /// Releases before 1.8.4 give none. Later ones may give an empty one, or another project's.
    std::optional<std::string> version{};
    /// From 1.9.3 on.
    std::optional<bool> randomises_addresses{};
  } library{};
  /// For a whole simulation.
  struct Run {
    double simulated_time = 0;
    std::size_t steps = 0;
    std::vector<std::string> failed_checks{};
  } run{};
};

/// Our results.json or Google Benchmark's JSON, in one form.
struct BenchmarkFile {
  /// Times can be compared only where these agree; a missing one agrees with any.
  std::map<std::string, std::string> setting;
  /// The commit, where the file names one.
  std::string commit;
  std::vector<Measured> benchmarks;
  std::vector<EquivalenceRecord> equivalence{};
  /// Its benchmarks' repetitions ran in a random order, so each is spread over the whole run.
  bool is_interleaved = false;
};

/// Takes a folder for its results.json. Throws InputError.
BenchmarkFile read_benchmark_file(const std::filesystem::path& path);

/// Google Benchmark lets names repeat. This gives the n-th its own, counting from 1.
std::string numbered(const std::string& name, std::size_t n);

}  // namespace sphbench
