#pragma once

#include <string>

#include "solvers/stepping/dynamics.hpp"

namespace sphbench {

/// The highest speed that a scene's fall, jets, bodies and surface tension account for.
double plausible_speed(const Scene& scene);

/// Sees that a run has gone wrong while its numbers are still finite. docs/checks.md gives the
/// reasons for its limits.
template <class Real>
class RunawayWatch {
 public:
  explicit RunawayWatch(Dynamics<Real>& dynamics);

  /// Follows each step after time has started. What is wrong, or empty.
  std::string check(double time, double dt, const Tally& compression);
  /// Comes before the first step, and after a state is restored.
  void start(const Tally& compression);
  /// `unexplained-energy`, once a closed scene has gained a notable share of what it can set free.
  void report(Figures& figures) const;
  void keep(const Archive& archive);

 private:
  Energy energy();

  Dynamics<Real>& dynamics_;
  Fluid<Real>& fluid_;
  /// The part of gravity that lies along periodic axes, and so never stops doing work.
  double body_force_;
  /// Something does work on the fluid, or releases energy that is not counted.
  bool is_driven_;
  /// Twice the energy that the scene can set free, for each kilogram.
  double speed_squared_;
  /// For each kilogram.
  double first_energy_ = 0;
  double peak_gain_ = 0;
  std::size_t steps_ = 0, opening_steps_ = 1;
};

}  // namespace sphbench
