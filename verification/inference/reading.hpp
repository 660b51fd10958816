#pragma once

// Reads one field's formula off a dump, and tests it on every particle.

#include "verification/inference/outliers.hpp"

namespace sphbench {

struct Question {
  /// What the claims and the earlier fields lead us to expect. NaN where they say nothing.
  Formula expected;
  /// Whole formulas to try first.
  std::vector<Formula> starts{};
  /// For a frame that cannot tell formulas apart: only the starts' linear numbers are fitted.
  bool keeps_to_starts = false;
  bool skips_near_walls = false;
  /// As for find_outliers().
  std::vector<bool> known_at_walls{};
};

struct Reading {
  Formula formula;
  /// The published formula that comes nearest. It is `formula`, unless that was recovered.
  Formula nearest_published;
  std::vector<Prediction> predictions;
  /// Those beyond tolerance, without those left out.
  std::vector<Index> wrong;
  /// Particles within reach of walls that were given and fit no model.
  std::vector<bool> is_left_out;
  std::size_t left_out = 0;
  Outliers outliers;
  /// The formula and the outliers account for every particle that is not left out.
  bool is_explained = false;

  /// Particles that are not left out, and whose value depends on a pair.
  std::size_t informative = 0;
  /// As count_distinct(), among those of them that fit.
  std::size_t distinct = 0;
  /// As in Score.
  double median_call = 0;
  /// Relative, among those. The last is of the particles within tolerance.
  double median_error = 0, median_tolerance = 0, fine_tolerance = 0, remaining_error = 0;
  /// The closest pair among the particles examined, in supports. Nothing is known below it.
  double closest_pair = 1;
  /// From there on, pairs lie at every distance. Only then can an unnamed kernel be recovered.
  bool has_all_distances = false;

  /// How far, relatively, a fitted number may be from the port's.
  double resolution() const;
};

Reading read_field(const Evidence& evidence, Team& team, const Question& question);

/// A frame may fit several formulas, as when all its pairs are far apart. A port is then given the
/// benefit of the doubt: this returns the reading in which `count_faults` finds the fewest.
Reading most_favourable(const Evidence& evidence, Team& team, const Question& question,
                        Reading reading, const std::function<std::size_t(Reading&)>& count_faults);

/// Sets everything but the outliers and `is_explained`.
Reading apply_everywhere(const Evidence& evidence, const Formula& formula, Team& team);
void leave_out_walls(Reading& reading, const Evidence& evidence);

}  // namespace sphbench
