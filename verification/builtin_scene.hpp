#pragma once

#include <span>
#include <string_view>

#include "io/results.hpp"
#include "verification/measures.hpp"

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

  Scene (*make)(double spacing, int dim);
  Sample (*measure)(const Scene&, const Particles&);
  /// Adds the scene's own checks and measurements.
  void (*judge)(const Scene&, RunRecord&);
  /// Adds checks that set several solvers' runs against each other. May be null.
  void (*compare_solvers)(const Scene&, std::span<RunRecord>);

  /// The scene whose particle count is nearest to `particles`.
  Scene with_particles(double particles, int dim = 3) const;
  Scene with_spacing(double spacing, int dim = 3) const;
};

std::span<const BuiltinScene> builtin_scenes();

/// Throws InputError for an unknown name.
const BuiltinScene& find_scene(std::string_view name);

/// A lattice that fills `size` from the origin, as nearly as the spacing allows, with at least
/// `least` particles along each axis.
FluidBlock lattice_filling(const Vec3d& size, const Conventions& conventions,
                           std::size_t least = 1);

/// The space that a block's lattice cells take; flat in 2D.
Vec3d filled_size(const FluidBlock& block, const Conventions& conventions);

}  // namespace sphbench
