#pragma once

// What was recognised, in words, as flags and as plots.

#include <string>

#include "io/results/results.hpp"
#include "verification/verdicts/faults.hpp"

namespace sphbench {

/// As flags take it: "0,-9.81,0".
std::string as_list(const Vec3d& v);
std::string name_of(DumpField field);
std::string describe_walls(const WallTerms& walls, bool with_pressure);
/// The sum, its kernel and its numbers, in a few words.
std::string summary_of(const Formula& formula);

/// A formula that accounts for its field.
struct Recognised {
  Formula formula;
  Judgement judgement;
  double closest_pair = 0;
  /// Whether particles meet walls that were given, and whether those fit a model.
  bool meets_walls = false, walls_fit = false;
  bool has_unseen_walls = false;
};

struct Recognitions {
  std::optional<Recognised> density, force, counts, density_change;
  bool density_is_integrated = false;
  /// The file has a force that this frame could not test.
  bool awaits_force = false;
};

Inferred describe(const Recognitions& all, const Dump& dump);

/// The port's kernel or slope where the frame shows it, over the published ones that are nearest.
Chart radial_chart(const Reading& reading, int dim, const std::optional<Radial>& expected);

}  // namespace sphbench
