#pragma once

#include <algorithm>
#include <limits>

#include "solvers/state/fluid.hpp"

namespace sphbench {

/// Speeds up clamped Jacobi sweeps with Polyak's heavy ball: each new iterate also repeats most of
/// the last change. Pressure then spreads like a wave rather than by diffusion. Unlike Nesterov's
/// form, it keeps every mode stable that Jacobi itself keeps stable.
template <class Real>
class HeavyBall {
 public:
  /// Sweep k keeps k / (k + lag) of the last change. More lag is slower, and overshoots less.
  HeavyBall(Fluid<Real>& fluid, Real lag, Real least_pressure = 0)
      : fluid_(fluid), lag_(lag), least_pressure_(least_pressure) {
    fluid.fields.add_scratch("pressure-change", change_);
    fluid.fields.add_scratch("last-relaxed-pressure", last_relaxed_);
  }

  /// Starts a new solve.
  void reset() {
    sweeps_ = 0;
    smallest_update_ = std::numeric_limits<double>::infinity();
    gave_up_ = false;
  }

  /// Replaces `pressure` by `relaxed`, which is its Jacobi successor, plus the momentum.
  void advance(Field<Real>& pressure, const Field<Real>& relaxed, const Field<Real>& diagonal) {
    const auto k = static_cast<Real>(sweeps_++);
    const Real weight = gave_up_ ? 0 : std::min(k / (k + lag_), max_weight);
    const auto update = [weight, least = least_pressure_, p = pressure.data(),
                         next = relaxed.data(), a = diagonal.data(),
                         change = change_.data()](std::size_t i) {
      const Real jacobi_change = next[i] - p[i];
      // A particle that Jacobi clamps loses its momentum.
      const Real carried =
          next[i] > least && weight > 0 ? weight * (change[i] + boost * jacobi_change) : 0;
      const Real moved = std::max<Real>(next[i] + carried, least);
      change[i] = moved - p[i];
      p[i] = moved;
      return -a[i] * jacobi_change * jacobi_change;
    };
    const double size = fluid_.tally(update).sum;
    gave_up_ = gave_up_ || size > tolerated_growth * smallest_update_;
    smallest_update_ = std::min(smallest_update_, size);
  }

  /// Keeps this sweep's result for land(), and leaves `relaxed` with arbitrary values.
  void remember(Field<Real>& relaxed) { last_relaxed_.swap(relaxed); }

  /// Ends the solve between its last two sweeps, `back` of the way to the earlier. A sweep with
  /// momentum adds much pressure, and whole ones would make it jump from step to step, which keeps
  /// still water trembling. Compression is convex in the pressure, so the blend meets the target.
  void land(Field<Real>& relaxed, double back) const {
    fluid_.for_each(
        [back = static_cast<Real>(back), p = relaxed.data(),
         earlier = last_relaxed_.data()](std::size_t i) { p[i] += back * (earlier[i] - p[i]); });
  }

 private:
  /// Best on the 100K dam; more overshoots, and less falls behind in deep water.
  static constexpr Real max_weight = static_cast<Real>(0.9);
  /// Momentum widens the stable range of the relaxation by 1 + weight. This much of that is used.
  static constexpr Real boost = static_cast<Real>(0.5);
  /// Of the squared update. Healthy solves ring, but stay within this of their best.
  static constexpr double tolerated_growth = 10;

  Fluid<Real>& fluid_;
  Real lag_, least_pressure_;
  Field<Real> change_, last_relaxed_;
  int sweeps_ = 0;
  double smallest_update_ = 0;
  /// The updates grew, so the rest of this solve is plain Jacobi.
  bool gave_up_ = false;
};

}  // namespace sphbench
