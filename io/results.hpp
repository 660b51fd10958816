#pragma once

// The result record. Reports are functions of it alone; docs/results.md describes its JSON.

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "solvers/phase_times.hpp"

namespace sphbench {

struct Check {
  std::string name;
  double value = 0, limit = 0;
  /// Empty for a count or a ratio. "fraction" is shown as a percentage.
  std::string unit;

  /// A value that could not be measured is NaN, and fails.
  bool passed() const { return value <= limit; }
};

/// Named columns of equal length, one of them "time".
using Series = std::map<std::string, std::vector<double>>;

/// The particles that are seen from the front at one instant.
struct Picture {
  double time = 0;
  std::vector<double> x, y, value;
};

struct Pictures {
  /// What colours the particles, with its unit.
  std::string quantity;
  double value_max = 1;
  double dot_radius = 0;
  double x_min = 0, x_max = 1, y_min = 0, y_max = 1;
  std::vector<Picture> frames;
};

struct DensityError {
  double mean = 0, peak_mean = 0, max = 0;
};

struct RunRecord {
  std::string scene, solver, backend, pressure_solve, kernel;
  /// Tells apart runs of one solver on one scene: "peer", "matched", or empty.
  std::string variant;
  int threads = 1, dim = 3;
  std::size_t particles = 0, boundary_particles = 0, steps = 0;
  double spacing = 0, eta = 0, simulated_time = 0;
  double iterations_mean = 0, divergence_iterations_mean = 0;
  std::size_t capped_steps = 0, escaped = 0;
  std::string state_hash;
  /// Why the run stopped early or leaked; empty if it did neither.
  std::string failure;
  PhaseTimes seconds;
  DensityError density_error;
  /// Figures that are reported and not judged.
  std::map<std::string, double> measurements;
  std::vector<Check> checks;
  Series series;
  Pictures pictures;

  /// The solver, with its pressure solve unless that is the published one, and its variant.
  std::string label() const {
    const bool published = pressure_solve.empty() || pressure_solve == "jacobi";
    return solver + (published ? "" : '-' + pressure_solve) +
           (variant.empty() ? "" : '-' + variant);
  }
};

/// One back end against the reference.
struct EquivalenceRecord {
  std::string backend;
  std::vector<Check> checks;
};

struct Timing {
  /// "pass" or "step"
  std::string kind;
  /// The pass or the solver.
  std::string subject;
  std::string backend;
  std::size_t particles = 0;
  int threads = 1;
  /// Includes "ns_per_particle"; docs/results.md lists the rest.
  std::map<std::string, double> figures;
};

struct Finding {
  std::string code, message;
};

struct Machine {
  std::string cpu, system, compiler, flags, build_type, version, commit;
  int cores = 0;
  std::size_t memory_bytes = 0;
};

struct Results {
  static constexpr int format = 1;
  std::string command, date;
  std::optional<std::uint64_t> seed;
  Machine machine;
  std::vector<RunRecord> runs;
  std::vector<EquivalenceRecord> equivalence;
  std::vector<Timing> timings;
  std::vector<Finding> findings;
  std::vector<std::string> warnings;
};

/// The checks of one run or one back end, under the name that reports give them.
struct CheckGroup {
  std::string name;
  const std::vector<Check>* checks;
  double seconds = 0;
  std::string note;
};

std::vector<CheckGroup> check_groups(const Results& results);
std::size_t count_failed(const std::vector<Check>& checks);

struct Verdict {
  std::size_t checks = 0, failed = 0;
};

Verdict verdict_of(const Results& results);

}  // namespace sphbench
