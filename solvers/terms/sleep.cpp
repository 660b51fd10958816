#include <algorithm>

#include "solvers/schemes/solver_table.hpp"
#include "solvers/stepping/dynamics.hpp"

namespace sphbench {
namespace {

/// Goswami and Pajarola's algorithm 3. Active particles are the fluid's awake ones. The others in
/// the cells that it searches are semi-active, and the rest are passive.
template <class Real>
class Sleep final : public Term<Real> {
 public:
  Sleep(Dynamics<Real>& dynamics, const RunSetup& setup)
      : dynamics_(dynamics), fluid_(dynamics.fluid), cut_off_(*setup.settings.cut_off) {
    fluid_.fields.add_persistent("awake", fluid_.awake, {.fill = 1});
    fluid_.fields.add_persistent("standing-density", standing_density_);
    fluid_.fields.add_scratch("top-speed", top_speed_);
  }

  /// Nothing sleeps until a free fall would have passed the cut-off well. A block at rest would
  /// otherwise hang in the air.
  void begin() override {
    least_cut_off_ = std::min(cut_off_, least_share_of_sound * dynamics_.plan.sound_speed);
    const double gravity = length(fluid_.scene.gravity);
    sleep_delay_ = gravity > 0 ? 2 * cut_off_ / gravity : 0;
  }

  /// Cancels the other terms' for those that sleep.
  void add_acceleration() override {
    fluid_.for_each([a = fluid_.acceleration.write(), awake = fluid_.awake.data()](std::size_t i) {
      a.set(i, std::max<Real>(awake[i], 0) * a[i]);
    });
  }

  /// Lines 3 to 8, 21 and 22.
  void after_move(const StepSpan& step) override {
    sleep_delay_ -= step.dt;
    if (sleep_delay_ > 0) return;
    const ScopedTimer timer(fluid_.times.neighbours);
    const bool any_is_fast = dynamics_.max_speed() >= cut_off_;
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
    const auto particles = static_cast<double>(std::max<std::size_t>(fluid_.population(), 1));
    const double active = fluid_.tally(classify).sum / particles;
    if (active < least_active_share) cut_off_ = std::max(0.99 * cut_off_, least_cut_off_);
    ++steps_;
    active_ += active;
    searched_ +=
        fluid_.tally([searched](std::size_t i) { return static_cast<Real>(searched[i]); }).sum /
        particles;
  }

  void before_search() override { standing_density_.swap(fluid_.density); }

  /// Nothing has moved near the particles that were not searched, so their density stands.
  void after_density(Tally& compression) override {
    fluid_.for_each([rho = fluid_.density.data(), standing = standing_density_.data(),
                     searched = fluid_.neighbourhood().mask().particles()](std::size_t i) {
      const Real old = standing[i];
      const Real now = rho[i];
      rho[i] = searched[i] != 0 ? now : old;
    });
    compression = fluid_.compression_of(fluid_.density);
  }

  void restore(const Particles& /*particles*/) override {
    std::fill(fluid_.awake.begin(), fluid_.awake.end(), 1);
  }

  void keep(const Archive& archive) override {
    archive("cut-off", cut_off_);
    archive("delay", sleep_delay_);
    archive("steps", steps_);
    archive("active", active_);
    archive("searched", searched_);
  }

  /// Means over the steps so far.
  void report(Figures& figures) const override {
    figures["active-particles"] = steps_ > 0 ? active_ / steps_ : 1;
    figures["passive-particles"] = steps_ > 0 ? 1 - searched_ / steps_ : 0;
  }

 private:
  /// In place of Goswami's N_cutOff: under this share of the rest density lies the free surface.
  static constexpr double surface_density = 0.95;
  /// His section 6 gives the floor of the cut-off, but not the share at which to lower it.
  static constexpr double least_share_of_sound = 3e-5, least_active_share = 0.05;

  Dynamics<Real>& dynamics_;
  Fluid<Real>& fluid_;
  double cut_off_, least_cut_off_ = 0;
  Field<Real> top_speed_, standing_density_;
  /// The seconds for which all stay awake.
  double sleep_delay_ = HUGE_VAL;
  double steps_ = 0, active_ = 0, searched_ = 0;
};

}  // namespace

extern constinit const TermEntry sleep_term = term_entry<Sleep>("sleep", [](const RunSetup& setup) {
  return setup.settings.cut_off && capabilities_of(setup.settings.solver).equation_of_state;
});

}  // namespace sphbench
