#include <algorithm>
#include <optional>

#include "solvers/terms/viscosity.hpp"
#include "solvers/walls/friction_scale.hpp"
#include "solvers/walls/thick_wall_barrier.hpp"
#include "solvers/walls/wall_impulses.hpp"
#include "solvers/walls/wall_motion.hpp"

namespace sphbench {
namespace {

/// All that is computed at the wall particles themselves: the pressure of extrapolated walls, the
/// friction of walls without slip, and the load that the fluid puts on either.
template <class Real>
class WallContact final : public Term<Real> {
 public:
  WallContact(Dynamics<Real>& dynamics, const RunSetup& setup)
      : dynamics_(dynamics),
        fluid_(dynamics.fluid),
        motion_(dynamics, setup.initial),
        extrapolates_(setup.scene.walls == WallModel::extrapolated),
        moves_bodies_(std::any_of(setup.scene.solids.begin(), setup.scene.solids.end(),
                                  [](const Solid& solid) { return solid.free.has_value(); })) {
    const Scene& scene = setup.scene;
    if (scene.records_loads) impulses_.emplace(fluid_, setup.initial);
    if (extrapolates_ && scene.wall_barrier) barrier_.emplace(fluid_, setup.initial);
    if (!scene.has_friction()) return;
    friction_scale_ = wall_friction_scale(scene, !setup.settings.evolved_density);
    if (scene.is_mixture()) mixture_mu_ = &fluid_.fields.named("dynamic-viscosity");
    fluid_.fields.add_scratch(
        "wall-viscosity", own_mu_,
        {.fill = friction_scale_ * scene.conventions.rest_density * kinematic_viscosity(scene)});
    mu_ = &own_mu_;
  }

  void begin() override { is_timed_ = true; }

  void after_density(Tally& /*compression*/) override {
    const std::size_t count = fluid_.boundary().position.size();
    wall_pressure_.resize(count);
    load_.resize(count);
    if (mu_ != nullptr) mirrored_velocity_.resize(count);
    is_motion_known_ = false;
  }

  void before_step(double /*time*/) override {
    if (!barrier_) return;
    barrier_->stop_approach(motion().velocity, [&](std::size_t b, const Vec3d& impulse) {
      if (impulses_) impulses_->add_at(b, impulse);
    });
  }

  void add_acceleration() override {
    pending_ = {};
    if (mu_ == nullptr) return;
    if (mixture_mu_ != nullptr) {
      fluid_.for_each([scale = static_cast<Real>(friction_scale_), mu = mixture_mu_->data(),
                       own = own_mu_.data()](std::size_t i) { own[i] = scale * mu[i]; });
    }
    const auto v = fluid_.velocity.read();
    fluid_.run(WallVelocity<Real>{v, motion().velocity.read(), mirrored_velocity_.write()});
    fluid_.run(WallFriction<Real>{v, fluid_.density.data(), mu_->data(), fluid_.mass_ratios(),
                                  mirrored_velocity_.read(), fluid_.acceleration.write()});
    if (!moves_bodies_ && !impulses_) return;
    fluid_.run(WallDrag<Real>{v, fluid_.density.data(), mu_->data(), mirrored_velocity_.read(),
                              load_.write()});
    if (extrapolates_ && motion_.has_spin()) complete_stress();
    pending_.is_in_load = true;
    if (moves_bodies_) dynamics_.tell_terms(&Term<Real>::add_load, load_);
  }

  void react_to_pressure(const Field<Real>& pressure, const Field<Real>& density,
                         double strength) override {
    pending_ = {&pressure, &density, static_cast<Real>(strength)};
    if (!extrapolates_) return;
    // Under a free surface a wall that pulled would hold drops to the ceiling.
    const Real least =
        dynamics_.is_enclosed || dynamics_.corrects_pressure ? dynamics_.least_pressure : 0;
    fluid_.run(WallPressure<Real>{pressure.data(), density.data(), fluid_.mass_ratios(),
                                  motion().felt_gravity.read(),
                                  static_cast<Real>(dynamics_.corrects_pressure ? 0 : 1 / strength),
                                  least, wall_pressure_.data()});
    fluid_.run(WallForce<Real>{wall_pressure_.data(), fluid_.mass_ratios(), pending_.strength,
                               fluid_.acceleration.write()});
    if (!moves_bodies_) return;
    compute_load();
    dynamics_.tell_terms(&Term<Real>::add_load, load_);
  }

  // Only the last of a solve's pressures acts, so only its load is needed.
  void before_kick(double dt) override {
    if (impulses_ && is_timed_) {
      compute_load();
      if (pending_.is_in_load) impulses_->add(load_, dt);
    }
    pending_ = {};
  }

  void take_impact(const WallImpact& impact) override {
    if (!impulses_ || !is_timed_) return;
    std::optional<std::size_t> struck;
    if (impact.particle) struck = nearest_wall_particle(fluid_, *impact.particle);
    impulses_->add_impact(struck, impact.impulse);
  }

  void before_search() override {
    if (impulses_) impulses_->share_impacts();
  }

  void drift(double dt) override {
    if (barrier_) barrier_->put_back();
    if (is_timed_) motion_.note_step(dt);
  }

  bool does_work() const override {
    const auto& walls = fluid_.scene.sliding_walls;
    return mu_ != nullptr &&
           std::any_of(walls.begin(), walls.end(), [](const Vec3d& v) { return v != Vec3d{}; });
  }

  void report(Figures& figures) const override {
    if (barrier_) barrier_->report(figures);
  }

  void describe(Particles& particles) const override {
    if (impulses_) particles.walls = impulses_->loads();
  }

  void keep(const Archive& archive) override {
    if (extrapolates_) motion_.keep(archive.part("motion"));
    if (barrier_) barrier_->keep(archive);
    if (impulses_) impulses_->keep(archive);
  }

 private:
  /// What the fluid's present acceleration does to the walls.
  struct Pending {
    const Field<Real>* pressure = nullptr;
    const Field<Real>* density = nullptr;
    Real strength = 1;
    bool is_in_load = false;
  };

  const WallMotion<Real>& motion() {
    if (!std::exchange(is_motion_known_, true)) motion_.update();
    return motion_;
  }

  /// Morris's friction is mu du/dn. The stress also has the transposed gradient, which does nothing
  /// to the fluid, but on a turning wall is -mu spin x n. Without it a rigid turn would give a
  /// torque.
  void complete_stress() {
    no_pressure_.resize(load_.size());
    viscous_area_.resize(load_.size());
    // A pressure p on both sides of each pair gives -p n dA.
    fluid_.run(WallLoad<Real>{mu_->data(), fluid_.density.data(), no_pressure_.data(), 2,
                              viscous_area_.write()});
    fluid_.team.for_each_particle(fluid_.boundary().size(), [&](std::size_t b) {
      load_.write().add(b, cross(motion_.spin_at(b).template as<Real>(), viscous_area_[b]));
    });
  }

  void compute_load() {
    if (pending_.is_in_load || pending_.pressure == nullptr) return;
    fluid_.run(WallLoad<Real>{pending_.pressure->data(), pending_.density->data(),
                              wall_pressure_.data(), pending_.strength, load_.write()});
    pending_.is_in_load = true;
  }

  Dynamics<Real>& dynamics_;
  Fluid<Real>& fluid_;
  WallMotion<Real> motion_;
  std::optional<ThickWallBarrier<Real>> barrier_;
  std::optional<WallImpulses<Real>> impulses_;
  bool extrapolates_, moves_bodies_;
  bool is_timed_ = false, is_motion_known_ = false;
  Pending pending_;
  /// Null for walls that slip.
  const Field<Real>* mu_ = nullptr;
  const Field<Real>* mixture_mu_ = nullptr;
  double friction_scale_ = 1;
  Field<Real> own_mu_, wall_pressure_, no_pressure_;
  VectorField<Real> mirrored_velocity_, load_, viscous_area_;
};

bool has_wall_contact(const RunSetup& setup) {
  const Scene& scene = setup.scene;
  return scene.walls == WallModel::extrapolated || scene.has_friction() || scene.records_loads;
}

}  // namespace

extern constinit const TermEntry wall_contact_term =
    term_entry<WallContact>("wall-contact", has_wall_contact);

}  // namespace sphbench
