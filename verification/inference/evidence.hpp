#pragma once

// The few particles that formulas are fitted to. All the others are held out, to test the fit.

#include "verification/dumps/summation.hpp"

namespace sphbench {

/// Twice the numbers that a fit usually frees.
inline constexpr std::size_t fewest_distinct = 8;

/// How many of these values, each with its tolerance, lie clearly apart. In a fluid that is hardly
/// compressed, even a constant fits many densities, but only one or two distinct ones.
std::size_t count_distinct(std::vector<std::pair<double, double>> values);

struct Score {
  /// As log_loss(), with no loss for a particle within tolerance.
  double loss = INFINITY;
  std::size_t fitting = 0, particles = 0;
  /// Error over tolerance among those that fit: the largest, and the median.
  double closest_call = 0, median_call = 0;
  /// As `loss`, but with the errors within tolerance too. It tells apart formulas that both fit.
  double raw_loss = INFINITY;
  /// As count_distinct(), among those that fit.
  std::size_t distinct = 0;

  bool is_exact() const { return fitting == particles && particles > 0; }
  /// So many particles fit that it is no chance, and the others differ for a reason of their own.
  /// Rounding stays far below its worst case, while chance fills the tolerance evenly.
  bool is_anchored() const {
    return is_exact() ||
           (distinct >= fewest_distinct && 8 * fitting >= particles && median_call < 0.2);
  }
};

class Evidence {
 public:
  /// Takes particles whose values differ, since a lattice or a spray repeats one fact many times.
  /// `suspects` come first, up to half of the whole.
  Evidence(const Dump& dump, Neighbours& neighbours, const Observed& observed,
           std::span<const Index> suspects = {});

  const Dump& dump() const { return *dump_; }
  Neighbours& neighbours() const { return *neighbours_; }
  const Observed& observed() const { return *observed_; }
  const std::vector<Index>& particles() const { return particles_; }
  /// What the particle's errors are relative to.
  double size_of(Index i) const { return length(observed_->values[i]) + typical_size_; }

  Evidence with(std::vector<Index> particles) const;
  Evidence first(std::size_t count) const;
  /// Those farthest from the walls and the fluid's bounds, which neither walls nor a period touch.
  Evidence deepest() const;
  Evidence not_fitting(const Formula& formula) const;

  std::vector<Prediction> predict(const Formula& formula, bool with_tolerances = false) const;
  double loss_of(const std::vector<Prediction>& predictions) const;
  Score score(const Formula& formula) const;

 private:
  double depth_of(Index i) const;

  const Dump* dump_;
  Neighbours* neighbours_;
  const Observed* observed_;
  std::vector<Index> particles_, deepest_;
  double typical_size_ = 0;
};

inline bool fits(const Vec3d& observed, const Prediction& prediction) {
  return length(observed - prediction.value) <= prediction.tolerance &&
         std::isfinite(prediction.tolerance);
}

}  // namespace sphbench
