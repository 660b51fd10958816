#pragma once

// The papers' own experiments, run again. Each states the paper's figure beside ours.

#include <functional>
#include <optional>
#include <span>
#include <string>

#include "io/results/series_types.hpp"
#include "io/scenes/cell_keys.hpp"
#include "verification/runs/run.hpp"

namespace sphbench {

/// What an experiment runs on, and what it has found so far.
struct Bench {
  std::size_t particles;
  double time;
  Backend backend;
  int threads;
  /// Returns the callback for the progress of the run with this name.
  std::function<std::function<void(double)>(const std::string&)> watch;

  Reproduction findings{};
  /// The runs whose curves and pictures belong in the report.
  std::vector<RunRecord> shown{};

  RunRequest request(const Scene& scene, const SolverSettings& settings) const;
  /// A case of a built-in scene at this size and time, with its probes and its solver's settings.
  RunRequest request(const BuiltinScene& builtin, const std::string& solver) const;
  /// A run that goes wrong ends early, with its `failure` set.
  RunRecord run(RunRequest request, const std::string& variant = "") const;
  void show(RunRecord run);

  void claim(const std::string& statement, const std::string& paper, const std::string& ours,
             bool holds);
  /// That something is `paper` times something else. Half of that factor counts as holding.
  void claim_factor(const std::string& statement, double paper, double ours);
  void choose(const std::string& detail) { findings.choices.push_back(detail); }
};

struct Experiment {
  std::string_view name, source;
  struct Size {
    std::size_t particles;
    double time;
  };
  /// The paper's time is our guess where it gives none.
  Size scaled_down, paper;
  void (*run)(Bench&);
};

std::span<const Experiment> experiments();

/// Three digits, or a dash for what was not measured.
std::string figure(double value, const char* suffix = "");
inline std::string percent(double fraction) {
  return figure(100 * fraction, "%");
}

/// `value` for a run that reached its end, and NaN for any other.
inline double if_sound(const RunRecord& run, double value) {
  return !run.failed() && run.steps > 0 ? value : NAN;
}

/// Wall seconds for a simulated second, of the whole step or of one phase.
double cost_of(const RunRecord& run, double PhaseTimes::*phase = &PhaseTimes::total);

/// "ok" with the count of corrections at walls, or two words on how the run failed.
std::string outcome_of(const RunRecord& run);

/// A block of water in the corner of a closed tank, whose width is the block's if `tank.z` is 0.
Scene dam_in_tank(const Vec3d& water, const Vec3d& tank, const Conventions& conventions);

SolverSettings fixed_step(const std::string& solver, double dt, double eta);

}  // namespace sphbench
