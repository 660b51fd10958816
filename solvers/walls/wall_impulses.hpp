#pragma once

#include <utility>

#include "solvers/state/in_order.hpp"

namespace sphbench {

/// Sums up what the fluid gives each wall particle, for probes of force and pressure.
template <class Real>
class WallImpulses {
 public:
  WallImpulses(Fluid<Real>& fluid, const InitialState& initial) : fluid_(fluid) {
    solid_ = initial.boundary_solid;
    solid_.resize(initial.boundary.size(), no_solid);
    first_of_owner_.push_back(0);
    // The scene's solids that move come first, and then its nozzles.
    const std::vector<Solid>& solids = fluid.scene.solids;
    std::size_t next = 0;
    for (const BodySamples& body : initial.bodies) {
      while (next < solids.size() && !solids[next].moves()) ++next;
      first_of_owner_.push_back(solid_.size());
      solid_.resize(solid_.size() + body.offsets.size(),
                    next < solids.size() ? static_cast<Index>(next++) : no_solid);
    }
    impulse_.resize(solid_.size());
  }

  void add(const VectorField<Real>& force, double dt) {
    for_each_wall_force(
        fluid_, force, [](Index /*b*/) { return true; },
        [&](Index b, const Vec3<Real>& f) { add_at(b, dt * f.template as<double>()); });
  }

  void add_at(std::size_t b, const Vec3d& impulse) { impulse_.write().add(id_of(b), impulse); }

  /// Only the rank that owns the fluid particle knows which wall particle it struck. The others
  /// pass none, and learn of it in share_impacts().
  void add_impact(std::optional<std::size_t> b, const Vec3d& impulse) {
    if (b && fluid_.ranks.is_alone()) return add_at(*b, impulse);
    if (b) unshared_.push_back({impacts_, id_of(*b), impulse});
    ++impacts_;
  }

  void share_impacts() {
    if (std::exchange(impacts_, 0) == 0) return;
    std::vector<Impact> all = fluid_.ranks.gather(std::exchange(unshared_, {}));
    std::ranges::sort(all, {}, &Impact::number);
    for (const Impact& impact : all) impulse_.write().add(impact.wall_id, impact.impulse);
  }

  WallLoads loads() const {
    VectorField<double> position(impulse_.size());
    for (std::size_t b = 0; b < position.size(); ++b)
      position.set(id_of(b), fluid_.boundary().position[b].template as<double>());
    return {position, impulse_, solid_};
  }

  void keep(const Archive& archive) {
    archive.vectors("impulse", impulse_, solid_.size());
    for (std::size_t b = 0; b < impulse_.size(); ++b) {
      if (id_of(b) >= impulse_.size()) archive.require(false, "impulse");
    }
  }

 private:
  struct Impact {
    std::size_t number, wall_id;
    Vec3d impulse;
  };

  std::size_t id_of(std::size_t b) const {
    const Boundary<Real>& walls = fluid_.boundary();
    return first_of_owner_[static_cast<std::size_t>(walls.owner[b])] + walls.sample[b];
  }

  Fluid<Real>& fluid_;
  std::vector<std::size_t> first_of_owner_;
  Field<Index> solid_;
  VectorField<double> impulse_;
  std::vector<Impact> unshared_;
  std::size_t impacts_ = 0;
};

}  // namespace sphbench
