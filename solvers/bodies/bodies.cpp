#include "solvers/bodies/bodies.hpp"

#include <algorithm>

#include "solvers/geometry/motion.hpp"

namespace sphbench {

template <class Real>
Bodies<Real>::Bodies(Fluid<Real>& fluid, const std::vector<BodySamples>& samples)
    : fluid_(fluid), rigid_(samples.size() + 1) {
  fluid.keep_sized(gradient_);
  fluid.neighbourhood().change_boundary([&](Boundary<Real>& boundary) {
    boundary.owner.resize(boundary.mass.size());
    boundary.sample.resize(boundary.mass.size());
    for (const BodySamples& own : samples) {
      Body& body = bodies_.emplace_back(Body{own});
      RigidBody& rigid = rigid_[bodies_.size()];
      rigid.centre = rigid.first_centre = own.centre;
      if (const std::optional<FreeBody>& free = body.samples.solid.free) {
        rigid.inverse_mass = 1 / own.mass;
        rigid.inertia = own.inertia;
        rigid.inverse_inertia = inverse(own.inertia);
        rigid.restitution = free->restitution;
        rigid.friction = free->friction;
      }
      // Each body is weighed alone, since its neighbours change.
      const Boundary<double> weighed(own.offsets, fluid.scene.conventions, fluid.team);
      body.samples.offsets = weighed.position;
      for (Index k = 0; k < weighed.mass.size(); ++k) {
        boundary.position.push_back((own.centre + weighed.position[k]).template as<Real>());
        boundary.mass.push_back(static_cast<Real>(weighed.mass[k]));
        boundary.owner.push_back(static_cast<Real>(bodies_.size()));
        boundary.sample.push_back(k);
        body.reach = std::max(body.reach, length(weighed.position[k]));
      }
    }
  });
}

template <class Real>
void Bodies<Real>::release() {
  released_ = true;
  for (std::size_t b = 0; b < bodies_.size(); ++b) {
    const std::optional<FreeBody>& free = bodies_[b].samples.solid.free;
    if (!free) continue;
    rigid_[b + 1].velocity = free->velocity;
    rigid_[b + 1].spin = free->angular_velocity;
    fluid_.raise_max_speed(length(free->velocity) +
                           bodies_[b].reach * length(free->angular_velocity));
  }
}

template <class Real>
void Bodies<Real>::place_particles() {
  fluid_.neighbourhood().change_boundary([&](Boundary<Real>& boundary) {
    for (std::size_t k = 0; k < boundary.owner.size(); ++k) {
      const auto owner = static_cast<std::size_t>(boundary.owner[k]);
      if (owner == 0) continue;
      const Vec3d offset = bodies_[owner - 1].samples.offsets[boundary.sample[k]];
      boundary.position.set(
          k, (rigid_[owner].centre + rigid_[owner].rotation * offset).template as<Real>());
    }
  });
}

template <class Real>
void Bodies<Real>::find_wetted() {
  const Real* owner = fluid_.neighbourhood().boundary().owner.data();
  for (std::size_t b = 0; b < bodies_.size(); ++b) {
    fluid_.run(BodyGradient<Real>{owner, static_cast<Real>(b + 1), gradient_.write()});
    std::vector<Wetted>& wetted = bodies_[b].wetted;
    wetted.clear();
    for (Index i = 0; i < fluid_.size(); ++i) {
      if (gradient_[i] == Vec3<Real>{}) continue;
      wetted.push_back({i, gradient_[i].template as<double>()});
      gradient_.set(i, {});
    }
  }
}

template <class Real>
void Bodies<Real>::take_gravity() {
  for (Body& body : bodies_) {
    body.force = body.samples.mass * fluid_.scene.gravity;
    body.torque = {};
  }
}

// With Solenthaler (5.9) for the torque.
template <class Real>
void Bodies<Real>::take_pressure(const Field<Real>& pressure, const Field<Real>& density,
                                 double strength) {
  for (std::size_t b = 0; b < bodies_.size(); ++b) {
    Body& body = bodies_[b];
    if (!body.samples.solid.free) continue;
    body.force = body.torque = {};
    for (const auto& [i, gradient] : body.wetted) {
      const Vec3d force = strength * fluid_.scene.conventions.mass * pressure[i] /
                          (density[i] * density[i]) * gradient;
      body.force += force;
      body.torque += cross(fluid_.position[i].template as<double>() - rigid_[b + 1].centre, force);
    }
  }
}

// A turn moves a boundary particle along the line to a fluid particle as fast as it would move the
// point of the body where that fluid particle is.
template <class Real>
void Bodies<Real>::add_compression(Real dt, Field<Real>& density) const {
  for (std::size_t b = 0; b < bodies_.size(); ++b) {
    for (const auto& [i, gradient] : bodies_[b].wetted) {
      const Vec3d velocity = rigid_[b + 1].velocity_at(fluid_.position[i].template as<double>());
      density[i] -= dt * static_cast<Real>(dot(velocity, gradient));
    }
  }
}

template <class Real>
void Bodies<Real>::accelerate(double dt) {
  for (std::size_t b = 0; b < bodies_.size() && released_; ++b) {
    if (bodies_[b].samples.solid.free) {
      rigid_[b + 1].apply_impulse(dt * bodies_[b].force, dt * bodies_[b].torque);
    } else {
      follow_script(b, dt);
    }
  }
}

/// Sets the velocities that reach the script's next pose.
template <class Real>
void Bodies<Real>::follow_script(std::size_t b, double dt) {
  RigidBody& rigid = rigid_[b + 1];
  const Displacement next = displacement_at(*bodies_[b].samples.solid.motion, time_ + dt);
  const Mat3d change = rotation_by(next.turn) * transposed(rigid.rotation);
  rigid.velocity = (bodies_[b].samples.centre + next.shift - rigid.centre) / dt;
  rigid.spin =
      Vec3d{change.z.y - change.y.z, change.x.z - change.z.x, change.y.x - change.x.y} / (2 * dt);
}

template <class Real>
double Bodies<Real>::integrate(double dt) {
  if (!released_) return 0;
  accelerate(dt);
  collisions_.resolve(fluid_.neighbourhood().boundary(), fluid_.scene, rigid_, dt);
  time_ += dt;
  double fastest = 0;
  for (std::size_t b = 0; b < bodies_.size(); ++b) {
    RigidBody& rigid = rigid_[b + 1];
    if (const std::optional<Motion>& motion = bodies_[b].samples.solid.motion) {
      const Displacement now = displacement_at(*motion, time_);
      rigid.centre = bodies_[b].samples.centre + now.shift;
      rigid.rotation = rotation_by(now.turn);
    } else {
      rigid.drift(dt);
    }
    fastest = std::max(fastest, length(rigid.velocity) + bodies_[b].reach * length(rigid.spin));
  }
  return fastest;
}

template <class Real>
void Bodies<Real>::scale_velocity(double factor) {
  for (RigidBody& rigid : rigid_) {
    if (rigid.inverse_mass == 0) continue;
    rigid.velocity = factor * rigid.velocity;
    rigid.spin = factor * rigid.spin;
  }
}

template <class Real>
Energy Bodies<Real>::energy() const {
  Energy sum;
  for (std::size_t b = 0; b < bodies_.size(); ++b) {
    const RigidBody& rigid = rigid_[b + 1];
    const double mass = bodies_[b].samples.mass;
    sum.mass += mass;
    sum.kinetic += (mass * dot(rigid.velocity, rigid.velocity) +
                    dot(rigid.spin, rigid.turned(rigid.inertia) * rigid.spin)) /
                   2;
    sum.potential -= mass * dot(fluid_.scene.gravity, rigid.centre);
  }
  return sum;
}

template <class Real>
void Bodies<Real>::restore(const std::vector<BodyState>& states) {
  for (std::size_t b = 0; b < bodies_.size(); ++b)
    static_cast<BodyState&>(rigid_[b + 1]) = states.at(b);
}

template class Bodies<float>;
template class Bodies<double>;

}  // namespace sphbench
