#pragma once

#include "solvers/state/fluid.hpp"

namespace sphbench {

/// Sums up what the fluid gives each wall particle, for probes of force and pressure.
template <class Real>
class WallImpulses {
 public:
  WallImpulses(const Fluid<Real>& fluid, const InitialState& initial) : fluid_(fluid) {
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
    for (std::size_t b = 0; b < impulse_.size(); ++b) {
      if (force[b] != Vec3<Real>{})
        impulse_.write().add(id_of(b), dt * force[b].template as<double>());
    }
  }

  void add_at(std::size_t b, const Vec3d& impulse) { impulse_.write().add(id_of(b), impulse); }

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
  std::size_t id_of(std::size_t b) const {
    const Boundary<Real>& walls = fluid_.boundary();
    return first_of_owner_[static_cast<std::size_t>(walls.owner[b])] + walls.sample[b];
  }

  const Fluid<Real>& fluid_;
  std::vector<std::size_t> first_of_owner_;
  Field<Index> solid_;
  VectorField<double> impulse_;
};

}  // namespace sphbench
