#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "bench/machine_limits.hpp"
#include "io/results/results.hpp"
#include "solvers/options/settings.hpp"
#include "solvers/setup/scene.hpp"
#include "verification/passes/pass_inputs.hpp"

namespace sphbench {

/// Work that is the same on every repeat.
struct Workload {
  std::size_t particles = 0;
  /// Does the work once, and returns the seconds that count.
  std::function<double()> work;
  /// Figures besides the time, given the mean seconds of a repeat.
  std::function<std::map<std::string, double>(double)> figures;
  /// Undoes the work.
  std::function<void()> reset = [] {};

  double repeat() const {
    reset();
    return work();
  }
};

/// The search, each row of the pass table, and the two passes of an IISPH iteration together.
std::vector<std::string> pass_workload_names();

/// Builds workloads, and keeps what is slow to build and shared between them.
class Workloads {
 public:
  /// `with_limits` adds each SIMD pass's share of the machine's limits, which take a second to
  /// measure.
  Workloads(int threads, bool with_limits) : threads_(threads), with_limits_(with_limits) {}

  /// On a jittered lattice with about 30 neighbours, in a tank. A pass at the walls is timed per
  /// fluid particle too, so that the passes of a step add up.
  Workload pass(const std::string& name, const Backend& backend, std::size_t particles);
  /// One step of the breaking dam, from the same state each time.
  Workload step(const SolverSettings& settings, const Backend& backend, std::size_t particles,
                Preset preset = Preset::published);

  /// From now on a published step starts from the state in `folder`, which the first to need it
  /// puts there. With `recount` this build still runs the dam up to that state, for the figures
  /// that gives.
  void share_states(const std::filesystem::path& folder, bool recount) {
    states_ = folder;
    recount_ = recount;
  }

 private:
  void lead_in(const Scene& scene, const InitialState& initial, const SolverSettings& settings);

  template <class Real>
  Workload typed_pass(const std::string& name, const Backend& backend, std::size_t particles);

  int threads_;
  bool with_limits_;
  std::map<std::string, MachineLimits> limits_;
  std::map<std::size_t, PassInputs> clouds_;
  /// Only the latest rig and state are kept: at a million particles each is large.
  std::string rig_key_, state_key_;
  std::shared_ptr<void> rig_;
  std::size_t useful_pairs_ = 0;
  Particles state_;
  std::map<std::string, double> lead_in_figures_;
  std::filesystem::path states_;
  bool recount_ = true;
};

}  // namespace sphbench
