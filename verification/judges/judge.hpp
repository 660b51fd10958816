#pragma once

#include <span>
#include <vector>

#include "io/results/measured_record.hpp"
#include "io/results/results.hpp"
#include "io/results/series_types.hpp"
#include "io/scenes/probe_plan.hpp"
#include "kernels/backend.hpp"
#include "verification/probes/measures.hpp"

namespace sphbench {

/// What must be known of a judge before a run.
struct JudgeTraits {
  bool needs_tank = false;
  /// Samples and pictures then get the mean pressure since the last sample. One step's pressure
  /// jumps with the solver's iteration count.
  bool studies_pressure = false;
  /// Whether compare_solvers(), check_refinement() and examine() apply.
  bool compares_solvers = false, refines = false, examines = false;
  double samples = 100;
};

/// The theory or experiment behind a scene, where a file's probes and checks cannot state it. A
/// scene file names one by its key `judge`. This base measures and checks nothing.
///
/// A judge keeps no state: all that it knows of a run is in the RunRecord, so a run can be resumed.
class Judge {
 public:
  explicit Judge(const JudgeTraits& own = {}) : traits(own) {}
  virtual ~Judge() = default;

  /// Adds what depends on the spacing in a way that no key can say. Only for a file that asks, by
  /// `judge_finishes`. Throws InputError.
  virtual void finish(Scene& /*scene*/) const {}
  /// Probes of pressure, force or torque, which a run reads as it does the file's.
  virtual std::vector<Probe> sensors(const Scene& /*scene*/) const { return {}; }
  /// `particles` may be one rank's share, so sums go through probes/over_ranks.hpp.
  virtual Sample measure(const Scene& /*scene*/, const Particles& /*particles*/) const {
    return {};
  }

  /// Adds checks, measurements and charts, as do the four that follow.
  virtual void check(const Scene& /*scene*/, RunRecord& /*run*/) const {}
  /// Of the volume that the surface's mesh encloses.
  virtual void check_mesh(const Scene& /*scene*/, RunRecord& /*run*/) const {}
  /// Against an experiment's record of one of channels().
  virtual void check_against(const MeasuredSeries& /*measured*/, RunRecord& /*run*/) const {}
  /// Of the order of convergence, given the runs at four times and twice the spacing.
  virtual void check_refinement(std::span<const RunRecord> /*coarser*/, RunRecord& /*run*/) const {}
  virtual void compare_solvers(const Scene& /*scene*/, std::span<RunRecord> /*runs*/) const {}

  /// The series that an experiment's record may hold.
  virtual std::vector<Channel> channels() const { return {}; }
  /// For a scene that tests no solver: all that `verify` does with it.
  virtual RunRecord examine(std::size_t /*particles*/, const Backend& /*backend*/,
                            int /*threads*/) const {
    return {};
  }

  const JudgeTraits traits;
};

std::span<const Named<const Judge*>> judge_table();

}  // namespace sphbench
