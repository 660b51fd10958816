#pragma once

#include <algorithm>

#include "solvers/pressure/stopping_rule.hpp"
#include "solvers/state/fluid.hpp"

namespace sphbench {

/// A better first guess for long solves: each particle's mean pressure over the last steps. Half
/// the last pressure leaves the sweeps to rebuild the other half in every step. The mean leaves
/// them a twentieth, but it lags, and would rock water that no stopping rule holds at its target.
/// So it is trusted only while solves are long.
template <class Real>
class UsualPressure {
 public:
  explicit UsualPressure(Fluid<Real>& fluid) : fluid_(fluid) {
    fluid.fields.add_persistent("usual-pressure", mean_);
  }

  /// Turns the last step's pressure into a guess. Without trust it keeps `kept` of it.
  void guess(Field<Real>& pressure, Real kept) {
    const auto trust = static_cast<Real>(trust_);
    // An untrusted mean is not worth keeping, and the next one starts from the latest pressure.
    const Real news = trust_ > 0 ? 1 / remembered_steps : 1;
    fluid_.for_each([news, of_last = (1 - trust) * kept, of_mean = trust * share,
                     p = pressure.data(), mean = mean_.data()](std::size_t i) {
      mean[i] += news * (p[i] - mean[i]);
      p[i] = of_last * p[i] + of_mean * mean[i];
    });
  }

  /// Follows the solve that started from the guess.
  void learn(const Convergence& solve, const StoppingRule& rule) {
    if (solve.iterations <= rule.min_iterations || solve.capped) {
      // The target did not end this solve, so nothing held the guess in check.
      trust_ = std::max(trust_ / 2 - trust_per_sweep, 0.0);
    } else {
      const int spare = std::min(solve.iterations - short_solve, short_solve);
      trust_ = std::clamp(trust_ + trust_per_sweep * spare, 0.0, 1.0);
    }
  }

  void forget() { trust_ = 0; }
  void keep(const Archive& archive) { archive("trust", trust_); }

 private:
  /// With all of it, nothing would pull a pressure that is too high back down.
  static constexpr Real share = static_cast<Real>(0.95);
  /// Longer than a swing of deep water on its pressure, and short beside the changes of a flow.
  /// With 12, a pillar 80 particles high keeps rocking.
  static constexpr Real remembered_steps = 30;
  /// Trust settles where solves take this many sweeps. Fewer would save little of a step.
  static constexpr int short_solve = 5;
  /// Trust takes about as long to build as the mean does.
  static constexpr double trust_per_sweep = 0.02;

  Fluid<Real>& fluid_;
  Field<Real> mean_;
  double trust_ = 0;
};

}  // namespace sphbench
