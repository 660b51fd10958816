#pragma once

#include <functional>
#include <span>
#include <string_view>

#include "io/results/measured_record.hpp"
#include "io/results/results.hpp"
#include "io/scenes/scene_file.hpp"
#include "kernels/backend.hpp"
#include "verification/probes/measures.hpp"

namespace sphbench {

/// A verification scene: its set-up, what to sample while it runs, and how to judge the samples.
struct BuiltinScene {
  std::string_view name;
  /// Sizes are chosen so that a whole number of spacings spans this length, in metres.
  double reference_length;
  std::size_t quick_particles, full_particles;
  /// Samples and pictures then get the mean pressure since the last sample. One step's pressure
  /// jumps with the solver's iteration count.
  bool studies_pressure;

  std::function<Scene(double spacing, int dim)> make;
  std::function<Sample(const Scene&, const Particles&)> measure;
  /// Adds the scene's own checks and measurements.
  std::function<void(const Scene&, RunRecord&)> judge;
  /// Adds checks that set several solvers' runs against each other. May be null.
  void (*compare_solvers)(const Scene&, std::span<RunRecord>);

  /// Unless --dim says otherwise; `fixed_dim` if it may not.
  int default_dim = 3;
  bool fixed_dim = false;
  double samples = 100;
  /// The series that an experiment's record may hold, and a check against such a record.
  std::vector<Channel> channels{};
  void (*judge_against)(const MeasuredSeries&, RunRecord&) = nullptr;
  /// Judges the order of convergence, given the runs at twice and four times the spacing.
  void (*judge_refinement)(std::span<const RunRecord> coarser, RunRecord&) = nullptr;

  /// Adds the check on the volume that the surface's mesh encloses.
  void (*judge_mesh)(const Scene&, RunRecord&) = nullptr;
  /// For a scene that tests no solver: all that `verify` does with it.
  RunRecord (*examine)(std::size_t particles, const Backend&, int threads) = nullptr;

  // For a scene from a file, or a built-in one that is such a file.
  const ScenePlan* plan = nullptr;
  double own_spacing = 0;
  std::function<void(SolverSettings&)> configure{};
  /// Adds the checks that set a run against those of the scene's other cases.
  std::function<void(RunRecord&, std::span<const RunRecord>)> compare_cases{};
  std::vector<BuiltinScene> other_cases{};

  /// This one and the others.
  std::vector<const BuiltinScene*> cases() const;
  std::string case_name() const { return plan != nullptr ? plan->name : ""; }
  /// Throws InputError for an unknown name.
  const BuiltinScene& find_case(const std::string& wanted) const;
  bool is_for(const std::string& solver) const;
  /// With what the scene says for it. Without a solver, the default or the first that the scene is
  /// for.
  SolverSettings settings_for(const std::string& solver) const;

  /// The scene whose particle count is nearest to `particles`. A `dim` of 0 is the default.
  Scene with_particles(double particles, int dim = 0) const;
  Scene with_spacing(double spacing, int dim = 0) const;
};

std::span<const BuiltinScene> builtin_scenes();

/// Throws InputError for an unknown name.
const BuiltinScene& find_scene(std::string_view name);

/// A lattice that fills `size` from the origin, as nearly as the spacing allows, with at least
/// `least` particles along each axis.
FluidBlock lattice_filling(const Vec3d& size, const Conventions& conventions,
                           std::size_t least = 1);

/// A block of water in the corner of a closed tank, whose width is the block's if `tank.z` is 0.
Scene dam_in_tank(const Vec3d& water, const Vec3d& tank, const Conventions& conventions);

/// The space that a block's lattice cells take; flat in 2D.
Vec3d filled_size(const FluidBlock& block, const Conventions& conventions);

}  // namespace sphbench
