#include <algorithm>

#include "solvers/schemes/solver_table.hpp"
#include "solvers/setup/lattice.hpp"
#include "solvers/stepping/dynamics.hpp"

namespace sphbench {
namespace {

// Of the rest density. With none, a jet pushes a plate up to 45% too hard.
constexpr double most_gap_taken = 0.1;

/// The density of the continuity equation. Its right side is the rate of the density sum, so the
/// sum plus an offset for each particle integrates it with no error in time. Unlike the sum, this
/// density is right at a free surface. docs/accuracy.md lists what changes an offset.
template <class Real>
class EvolvedDensity final : public Term<Real> {
 public:
  EvolvedDensity(Dynamics<Real>& dynamics, const RunSetup& setup)
      : dynamics_(dynamics),
        fluid_(dynamics.fluid),
        rest_density_(static_cast<Real>(setup.scene.conventions.rest_density)),
        whole_sum_(static_cast<Real>(whole_fill(setup.scene.conventions)) * rest_density_),
        delta_(setup.settings.density_diffusion),
        eta_(eta_of(setup.settings)),
        stable_area_(stable_diffusion_area(setup.scene.conventions)),
        has_sound_(capabilities_of(setup.settings.solver).equation_of_state) {
    fluid_.fields.add_scratch("summed-density", fluid_.summed_density);
    fluid_.fields.add_persistent("density-offset", fluid_.density_offset);
    fluid_.fields.add_scratch("density-change", change_);
    fluid_.fields.add_scratch("density-gradient", gradient_);
    if (setup.scene.emitters.empty()) return;
    fluid_.fields.add_scratch("earlier-position", earlier_position_, {.is_position = true});
  }

  void prepare() override {
    const double pressures = fluid_.tally([&](std::size_t i) { return fluid_.pressure[i]; }).sum;
    double compliance = dynamics_.plan.compliance;
    // A solve takes more than its least sweeps where those would leave too much compression.
    if (!has_sound_ && pressures > 0) {
      compliance = std::min(
          compliance, eta_ * rest_density_ * static_cast<double>(fluid_.population()) / pressures);
    }
    const auto per_pascal = static_cast<Real>(compliance);
    fluid_.for_each([&](std::size_t i) {
      fluid_.density_offset[i] =
          (rest_density_ - fluid_.summed_density[i]) + per_pascal * fluid_.pressure[i];
    });
    add_offset();
    first_excess_ = mean_excess();
  }

  void adopt(std::size_t /*first*/, std::size_t /*material*/) override {
    first_new_id_ = fluid_.population();
  }

  void after_density(Tally& /*compression*/) override {
    fluid_.summed_density.swap(fluid_.density);
    if (first_new_id_ < fluid_.population()) welcome_new_particles();
    for (std::size_t i = 0; i < restored_.size(); ++i) {
      fluid_.density_offset[i] =
          static_cast<Real>(restored_[fluid_.id[i]] - fluid_.summed_density[i]);
    }
    restored_.clear();
    add_offset();
  }

  /// A state without densities keeps the present offsets.
  void restore(const Particles& particles) override { restored_ = particles.density; }

  void after_step(const StepSpan& step) override {
    const ScopedTimer timer(fluid_.times.density);
    if (delta_ > 0) diffuse(step.dt);
    dynamics_.is_enclosed ? hold_mean() : loosen_surface();
    add_offset();
  }

 private:
  /// A particle that has come to the surface takes up part of its gap, or it would clump there and
  /// sink into walls. If it took up all, a splash would set as foam.
  void loosen_surface() {
    fluid_.for_each([offset = fluid_.density_offset.data(), sum = fluid_.summed_density.data(),
                     whole = whole_sum_, rho_0 = rest_density_](std::size_t i) {
      const Real taken = std::min(static_cast<Real>(most_gap_taken) * rho_0, rho_0 - sum[i]);
      if (sum[i] < whole) offset[i] = std::max(offset[i], taken);
    });
  }

  /// A particle that reaches the surface loses neighbours, and so does one that leaves the end of a
  /// wall. Neither is a stretch of the fluid, so diffusion must not fill the gap.
  void hide_gaps() {
    if (dynamics_.is_enclosed) return;
    fluid_.for_each([rho = fluid_.density.data(), sum = fluid_.summed_density.data(),
                     whole = whole_sum_, rho_0 = rest_density_](std::size_t i) {
      if (sum[i] < whole) rho[i] = std::max(rho[i], rho_0);
    });
  }

  void hold_mean() {
    // A solve fixes the pressure only up to a constant.
    if (!has_sound_) dynamics_.restart_pressure(fluid_.pressure, 1);
    // Neither the volume nor the mass can change, so a drift of the mean is all error.
    fluid_.for_each([offset = fluid_.density_offset.data(),
                     drift = static_cast<Real>(mean_excess() - first_excess_)](std::size_t i) {
      offset[i] -= drift;
    });
  }

  void add_offset() {
    fluid_.for_each(
        [rho = fluid_.density.data(), sum = fluid_.summed_density.data(),
         offset = fluid_.density_offset.data()](std::size_t i) { rho[i] = sum[i] + offset[i]; });
  }

  double mean_excess() {
    const auto excess = [rho = fluid_.density.data(), rho_0 = rest_density_](std::size_t i) {
      return rho[i] - rho_0;
    };
    return fluid_.tally(excess).sum / std::max(static_cast<double>(fluid_.population()), 1.0);
  }

  void diffuse(double dt) {
    const double support = fluid_.scene.conventions.support;
    // A solve carries pressure about a support in a step, which stands for its speed of sound.
    const double sound_speed = has_sound_ ? dynamics_.plan.sound_speed : support / dt;
    const double diffusivity = std::min(delta_ * support / 2 * sound_speed, stable_area_ / dt);
    hide_gaps();
    fluid_.run(DensityGradient<Real>{fluid_.density.data(), gradient_.write()});
    fluid_.run(DensityDiffusion<Real>{fluid_.density.data(), gradient_.read(),
                                      static_cast<Real>(diffusivity), change_.data()});
    fluid_.for_each([dt = static_cast<Real>(dt), offset = fluid_.density_offset.data(),
                     rate = change_.data()](std::size_t i) { offset[i] += dt * rate[i]; });
    add_offset();
  }

  /// They start at the rest density, and what they add to their neighbours' sums is no compression.
  void welcome_new_particles() {
    const auto is_new = [&](std::size_t i) { return fluid_.id[i] >= first_new_id_; };
    const Vec3<Real> away{static_cast<Real>(4 * fluid_.scene.conventions.support), 0, 0};
    fluid_.for_each([&](std::size_t i) {
      earlier_position_.set(i, is_new(i) ? fluid_.position[i] + away : fluid_.position[i]);
    });
    fluid_.run(PredictedDensity<Real>{earlier_position_.read(), change_.data()});
    fluid_.for_each([&](std::size_t i) {
      fluid_.density_offset[i] +=
          (is_new(i) ? rest_density_ : change_[i]) - fluid_.summed_density[i];
    });
    first_new_id_ = no_id;
  }

  static constexpr std::size_t no_id = ~std::size_t{0};

  Dynamics<Real>& dynamics_;
  Fluid<Real>& fluid_;
  Real rest_density_, whole_sum_;
  double delta_, eta_, stable_area_;
  bool has_sound_;
  double first_excess_ = 0;
  std::size_t first_new_id_ = no_id;
  /// By id, until the search that follows restore().
  Field<double> restored_;
  Field<Real> change_;
  VectorField<Real> gradient_, earlier_position_;
};

}  // namespace

extern constinit const TermEntry evolved_density_term = term_entry<EvolvedDensity>(
    "evolved-density", [](const RunSetup& setup) { return setup.settings.evolved_density; });

}  // namespace sphbench
