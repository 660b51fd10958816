#pragma once

#include <algorithm>

#include "solvers/state/fluid.hpp"

namespace sphbench {

/// Goswami and Pajarola's algorithm 3. Active particles are the fluid's awake ones. The others in
/// the cells that it searches are semi-active, and the rest are passive.
template <class Real>
class Activity {
 public:
  Activity(Fluid<Real>& fluid, double cut_off, double sound_speed)
      : fluid_(fluid),
        cut_off_(cut_off),
        least_cut_off_(std::min(cut_off, least_share_of_sound * sound_speed)) {
    fluid.keep_sized(fluid.awake, 1);
    fluid.keep_sized(top_speed_);
  }

  /// Nothing sleeps until a free fall would have passed the cut-off well. A block at rest would
  /// otherwise hang in the air.
  void begin() {
    const double gravity = length(fluid_.scene.gravity);
    vigil_ = gravity > 0 ? 2 * cut_off_ / gravity : 0;
  }

  /// Follows the non-pressure forces.
  void hold_sleepers() {
    fluid_.team.for_each_particle(
        fluid_.size(), [a = fluid_.acceleration.write(), awake = fluid_.awake.data()](
                           std::size_t i) { a.set(i, std::max<Real>(awake[i], 0) * a[i]); });
  }

  /// Lines 3 to 8, 21 and 22. Follows the move, while the neighbours are still those from before
  /// it.
  void wake(double dt) {
    vigil_ -= dt;
    if (vigil_ > 0) return;
    const ScopedTimer timer(fluid_.times.neighbours);
    const bool any_is_fast = fluid_.max_speed() >= cut_off_;
    if (any_is_fast) fluid_.run(FastestNeighbour<Real>{fluid_.velocity.read(), top_speed_.data()});
    const std::uint8_t* searched = fluid_.neighbourhood().mask().particles();
    const auto classify = [awake = fluid_.awake.data(), top = top_speed_.data(), searched,
                           rho = fluid_.density.data(),
                           cut_off = static_cast<Real>(any_is_fast ? cut_off_ : HUGE_VAL),
                           surface = static_cast<Real>(surface_density *
                                                       fluid_.scene.conventions.rest_density)](
                              std::size_t i) {
      // Without branches, so that the loop vectorises.
      const Real stirred = static_cast<Real>(searched[i]) * static_cast<Real>(top[i] >= cut_off);
      const Real active = std::max(stirred, static_cast<Real>(rho[i] < surface));
      awake[i] = active - (1 - active) * std::max<Real>(awake[i], 0);
      return active;
    };
    const std::size_t count = fluid_.size();
    const auto particles = static_cast<double>(std::max<std::size_t>(count, 1));
    const double active = fluid_.team.tally_particles(count, classify).sum / particles;
    if (active < least_active_share) cut_off_ = std::max(0.99 * cut_off_, least_cut_off_);
    ++steps_;
    active_ += active;
    searched_ +=
        fluid_.team
            .tally_particles(count,
                             [searched](std::size_t i) { return static_cast<Real>(searched[i]); })
            .sum /
        particles;
  }

  /// Means over the steps so far.
  void report(Figures& figures) const {
    figures["active-particles"] = steps_ > 0 ? active_ / steps_ : 1;
    figures["passive-particles"] = steps_ > 0 ? 1 - searched_ / steps_ : 0;
  }

 private:
  /// In place of Goswami's N_cutOff: under this share of the rest density lies the free surface.
  static constexpr double surface_density = 0.95;
  /// His section 6 gives the floor of the cut-off, but not the share at which to lower it.
  static constexpr double least_share_of_sound = 3e-5, least_active_share = 0.05;

  Fluid<Real>& fluid_;
  double cut_off_, least_cut_off_;
  Field<Real> top_speed_;
  /// The seconds for which all stay awake.
  double vigil_ = HUGE_VAL;
  double steps_ = 0, active_ = 0, searched_ = 0;
};

}  // namespace sphbench
