#pragma once

#include <algorithm>
#include <cmath>

#include "solvers/schemes/wcsph.hpp"
#include "solvers/setup/body_force.hpp"
#include "solvers/setup/lattice.hpp"
#include "solvers/stepping/dynamics.hpp"
#include "solvers/terms/viscosity.hpp"

namespace sphbench {

/// WCSPH's density under Becker (5). It is known before a step's pair loop, unlike a sum, so the
/// viscosity can share the loop that follows each search.
template <class Real>
class ContinuityDensity {
 public:
  ContinuityDensity(Dynamics<Real>& dynamics, const SolverSettings& settings)
      : dynamics_(dynamics),
        fluid_(dynamics.fluid),
        scene_(fluid_.scene),
        law_(state_law(scene_, settings)),
        diffusivity_(settings.density_diffusion * scene_.conventions.support / 2 *
                     law_.sound_speed),
        stable_area_(stable_diffusion_area(scene_.conventions)),
        is_viscous_(shares_continuity_loop(scene_, settings)) {
    fluid_.fields.add_persistent("evolved-density", density_,
                                 {.fill = scene_.conventions.rest_density});
    fluid_.fields.add_scratch("advanced-density", advanced_);
    fluid_.fields.add_scratch("viscous-acceleration", viscous_);
    dynamics_.sum_density = [this] { return run_loop(fluid_.density.data()); };
  }
  ContinuityDensity(const ContinuityDensity&) = delete;
  ContinuityDensity& operator=(const ContinuityDensity&) = delete;
  ~ContinuityDensity() = default;

  /// Time starts, and a term may have changed the velocities. In a hydrostatic start each particle
  /// gets the density of its first pressure.
  void begin() {
    is_stale_ = true;
    if (!scene_.hydrostatic_start) return;
    fluid_.for_each([this](std::size_t i) {
      const double ratio = std::pow(1 + fluid_.pressure[i] / law_.stiffness, 1.0 / law_.exponent);
      density_[i] = static_cast<Real>(ratio * scene_.conventions.rest_density);
    });
  }

  /// Over the step that has just moved the particles.
  const Field<Real>& advance() {
    // The sum is as it was, and terms may have corrected it. The acceleration is free here.
    if (is_stale_ || dynamics_.has_new_velocities) run_loop(fluid_.acceleration.x.data());
    density_.swap(advanced_);
    fluid_.trace("advected-density", density_.data());
    dynamics_.tell_terms(&Term<Real>::add_compression, static_cast<Real>(last_dt_), density_);
    return density_;
  }

  /// Null if the viscosity is left to a term.
  const VectorField<Real>* viscous_acceleration() const {
    return is_viscous_ ? &viscous_ : nullptr;
  }

  void note_step(Real dt) { last_dt_ = dt; }
  void keep(const Archive& archive) {
    archive("last-dt", last_dt_);
    is_stale_ = is_stale_ || archive.is_loading();
  }

  /// The mean gap to the density sum, where that is not cut short by a surface.
  double drift() const {
    const double rho_0 = scene_.conventions.rest_density;
    const auto is_inside = [&](std::size_t i) {
      return fluid_.density[i] < 0.95 * rho_0 ? 0.0 : 1.0;
    };
    const auto gap = [&](std::size_t i) {
      return is_inside(i) * std::abs(density_[i] - fluid_.density[i]) / rho_0;
    };
    const double gaps = fluid_.tally(gap).sum;
    const double count = fluid_.tally(is_inside).sum;
    return count > 0 ? gaps / count : 0;
  }

 private:
  Tally run_loop(Real* sum) {
    is_stale_ = dynamics_.has_new_velocities = false;
    const Vec3d resting_slope = scene_.conventions.rest_density /
                                (law_.sound_speed * law_.sound_speed) *
                                conservative_gravity(scene_);
    return fluid_.run(ContinuityStep<Real>{
        .velocity = fluid_.velocity.read(),
        .density = density_.data(),
        .dt = static_cast<Real>(last_dt_),
        .diffusivity =
            static_cast<Real>(last_dt_ > 0 ? std::min(diffusivity_, stable_area_ / last_dt_) : 0),
        .resting_slope = resting_slope.as<Real>(),
        .least_diffused_density =
            static_cast<Real>(dynamics_.least_pressure < 0 ? 0 : scene_.conventions.rest_density),
        .viscosity = is_viscous_ ? either_viscosity<Real>(scene_) : EitherViscosity<Real>{},
        .summed_density = sum,
        .advanced_density = advanced_.data(),
        .viscous_acceleration = viscous_.write()});
  }

  Dynamics<Real>& dynamics_;
  Fluid<Real>& fluid_;
  const Scene& scene_;
  StateLaw law_;
  double diffusivity_, stable_area_;
  bool is_viscous_;
  Field<Real> density_, advanced_;
  VectorField<Real> viscous_;
  double last_dt_ = 0;
  bool is_stale_ = false;
};

}  // namespace sphbench
