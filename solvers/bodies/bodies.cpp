#include <algorithm>

#include "solvers/bodies/boundary_state.hpp"
#include "solvers/bodies/collisions.hpp"
#include "solvers/bodies/strong_coupling.hpp"
#include "solvers/geometry/motion.hpp"
#include "solvers/schemes/solver_table.hpp"
#include "solvers/state/in_order.hpp"
#include "solvers/stepping/dynamics.hpp"

namespace sphbench {
namespace {

// Bodies that share wetted particles change each other's load, so they answer in turns.
constexpr int turns_of_several_bodies = 4;

/// The solids that move, coupled with the fluid as in Ihmsen section 4, or else strongly.
template <class Real>
class Bodies final : public Term<Real> {
 public:
  /// Adds their particles to the fluid's boundary. They stand still until time starts.
  Bodies(Dynamics<Real>& dynamics, const RunSetup& setup);
  void begin() override;

  /// Places their particles.
  void before_search() override;
  /// Finds the fluid that they touch.
  void after_density(Tally& compression) override;

  /// The load on each body = its weight
  void add_acceleration() override;
  void yield_to_pressure(const PressureUpdate<Real>& update) override;
  /// The load = the reaction to Ihmsen (15), times `strength`
  void react_to_pressure(const Field<Real>& pressure, const Field<Real>& density,
                         double strength) override;
  /// The v_b of Ihmsen (14).
  bool add_compression(Real dt, Field<Real>& density) override;

  void add_load(const VectorField<Real>& force_on_walls) override;
  void take_impact(const WallImpact& impact) override {
    RigidBody& rigid = rigid_[impact.owner];
    if (released_)
      rigid.apply_impulse(impact.impulse, cross(impact.point - rigid.centre, impact.impulse));
  }

  void accelerate(double dt) override;
  void drift(double dt) override;
  void scale_velocity(double factor) override;

  bool does_work() const override {
    return std::any_of(bodies_.begin(), bodies_.end(),
                       [](const Body& body) { return body.samples.solid.motion.has_value(); });
  }
  void add_energy(Energy& sum) const override;
  void add_poses(std::vector<BodyState>& poses) const override {
    poses.insert(poses.end(), rigid_.begin() + 1, rigid_.end());
  }
  void restore(const Particles& particles) override;
  void keep(const Archive& archive) override;

 private:
  struct Body {
    BodySamples samples;
    /// The furthest particle from the centre.
    double reach = 0;
    Vec3d force{}, torque{};
    WettedLayer wetted{};
    std::optional<StrongCoupling> coupling{};
  };

  SpatialInertia inertia_of(std::size_t b, double dt) const {
    return bodies_[b].coupling->inertia(rigid_[b + 1], bodies_[b].wetted, dt);
  }
  void follow_script(std::size_t b, double dt);

  Dynamics<Real>& dynamics_;
  Fluid<Real>& fluid_;
  std::vector<Body> bodies_;
  /// By owner: what is fixed, and then each of `bodies_`.
  std::vector<RigidBody> rigid_;
  Collisions collisions_;
  /// Zero between uses.
  VectorField<Real> gradient_;
  bool has_state_equation_;
  double time_ = 0;
  bool released_ = false;
  /// The present load is that of the other forces, and WCSPH's pressure comes next.
  bool awaits_state_equation_ = false;
};

/// The period, placed so that no offset wraps. A body that spans it is weighed across its ends.
Period starting_at(const VectorField<double>& offsets, Period period) {
  for (int axis = 0; axis < 3 && offsets.size() > 0; ++axis) {
    const Field<double>& along = offsets.component(axis);
    period.low[axis] = *std::min_element(along.begin(), along.end());
  }
  return period;
}

template <class Real>
Bodies<Real>::Bodies(Dynamics<Real>& dynamics, const RunSetup& setup)
    : dynamics_(dynamics),
      fluid_(dynamics.fluid),
      rigid_(setup.initial.bodies.size() + 1),
      has_state_equation_(capabilities_of(setup.settings.solver).equation_of_state) {
  fluid_.fields.add_scratch("body-gradient", gradient_);
  fluid_.neighbourhood().change_boundary([&](Boundary<Real>& boundary) {
    boundary.owner.resize(boundary.mass.size());
    boundary.sample.resize(boundary.mass.size());
    for (const BodySamples& own : setup.initial.bodies) {
      Body& body = bodies_.emplace_back(Body{own});
      RigidBody& rigid = rigid_[bodies_.size()];
      rigid.centre = rigid.first_centre = own.centre;
      if (const std::optional<FreeBody>& free = body.samples.solid.free) {
        rigid.inverse_mass = 1 / own.mass;
        rigid.inertia = own.inertia;
        rigid.inverse_inertia = inverse(own.inertia);
        rigid.restitution = free->restitution;
        rigid.friction = free->friction;
        if (couples_strongly(setup.scene, setup.settings, *free))
          body.coupling.emplace(fluid_.scene, own);
      }
      // Each body is weighed alone, since its neighbours change.
      Boundary<double> weighed(own.offsets, setup.scene.conventions, fluid_.team,
                               starting_at(own.offsets, fluid_.period));
      weighed.drop_ghosts();
      body.samples.offsets = weighed.position;
      for (Index k = 0; k < weighed.mass.size(); ++k) {
        boundary.position.push_back((own.centre + weighed.position[k]).template as<Real>());
        boundary.mass.push_back(static_cast<Real>(own.volumes.empty()
                                                      ? weighed.mass[k]
                                                      : setup.scene.conventions.rest_density *
                                                            own.volumes[weighed.cells.order()[k]]));
        boundary.owner.push_back(static_cast<Real>(bodies_.size()));
        boundary.sample.push_back(k);
        body.reach = std::max(body.reach, length(weighed.position[k]));
      }
    }
  });
}

template <class Real>
void Bodies<Real>::begin() {
  released_ = true;
  for (std::size_t b = 0; b < bodies_.size(); ++b) {
    const std::optional<FreeBody>& free = bodies_[b].samples.solid.free;
    if (!free) continue;
    rigid_[b + 1].velocity = free->velocity;
    rigid_[b + 1].spin = free->angular_velocity;
    dynamics_.raise_max_speed(length(free->velocity) +
                              bodies_[b].reach * length(free->angular_velocity));
  }
}

template <class Real>
void Bodies<Real>::before_search() {
  fluid_.neighbourhood().change_boundary([&](Boundary<Real>& boundary) {
    for (std::size_t k = 0; k < boundary.owner.size(); ++k) {
      const auto owner = static_cast<std::size_t>(boundary.owner[k]);
      if (owner == 0) continue;
      const Vec3d offset = bodies_[owner - 1].samples.offsets[boundary.sample[k]];
      boundary.position.set(
          k, fluid_.period.wrapped(rigid_[owner].centre + rigid_[owner].rotation * offset)
                 .template as<Real>());
    }
  });
}

template <class Real>
void Bodies<Real>::after_density(Tally& /*compression*/) {
  const Real* owner = fluid_.neighbourhood().boundary().owner.data();
  for (std::size_t b = 0; b < bodies_.size(); ++b) {
    fluid_.run(BodyGradient<Real>{owner, static_cast<Real>(b + 1), gradient_.write()});
    bodies_[b].wetted.find(fluid_, gradient_, rigid_[b + 1].centre);
  }
}

template <class Real>
void Bodies<Real>::add_acceleration() {
  for (Body& body : bodies_) {
    body.force = body.samples.mass * fluid_.scene.gravity;
    body.torque = {};
  }
  awaits_state_equation_ = has_state_equation_;
}

template <class Real>
void Bodies<Real>::yield_to_pressure(const PressureUpdate<Real>& update) {
  const auto yields = [](const Body& body) { return body.coupling && !body.wetted.is_dry(); };
  const auto yielding = std::count_if(bodies_.begin(), bodies_.end(), yields);
  if (!released_ || yielding == 0) return;
  // The bodies must answer the pressure that will act.
  dynamics_.clamp_near_surface(update.pressure);
  const std::function<Real(Index)> least = [this](Index i) {
    return dynamics_.least_pressure_at(i);
  };
  dynamics_.tell_terms(&Term<Real>::react_to_pressure, update.pressure, update.density,
                       update.strength);
  // An extrapolated wall adds about as much again as the fluid's own pressure.
  const double mass = (fluid_.scene.walls == WallModel::extrapolated ? 2 : 1) * update.strength *
                      fluid_.scene.conventions.mass;
  for (Body& body : bodies_) {
    if (yields(body))
      body.coupling->take_load(update, mass, body.wetted, {body.force, body.torque});
  }
  for (int turn = 0; turn < (yielding > 1 ? turns_of_several_bodies : 1); ++turn) {
    for (std::size_t b = 0; b < bodies_.size(); ++b) {
      Body& body = bodies_[b];
      if (yields(body)) body.coupling->answer(update, least, body.wetted, inertia_of(b, update.dt));
    }
  }
}

// With Solenthaler (5.9) for the torque.
template <class Real>
void Bodies<Real>::react_to_pressure(const Field<Real>& pressure, const Field<Real>& density,
                                     double strength) {
  for (std::size_t b = 0; b < bodies_.size(); ++b) {
    Body& body = bodies_[b];
    if (!body.samples.solid.free) continue;
    body.force = body.torque = {};
    // Their own pressure adds to the load, so these walls pass on all of it.
    if (fluid_.scene.walls == WallModel::extrapolated) continue;
    const auto load =
        body.wetted.template sum<SpatialVector>([&](SpatialVector& sum, const Wetted& each) {
          const Index i = each.particle;
          const Vec3d force = strength * fluid_.scene.conventions.mass * pressure[i] /
                              (density[i] * density[i]) * each.gradient.linear;
          sum = sum + SpatialVector{force, cross(each.arm, force)};
        });
    body.force = load.linear;
    body.torque = load.angular;
  }
}

template <class Real>
void Bodies<Real>::add_load(const VectorField<Real>& force_on_walls) {
  const Boundary<Real>& boundary = fluid_.boundary();
  const auto moves = [&](Index k) { return boundary.owner[k] > 0; };
  for_each_wall_force(fluid_, force_on_walls, moves, [&](Index k, const Vec3<Real>& on_particle) {
    const auto owner = static_cast<std::size_t>(boundary.owner[k]);
    Body& body = bodies_[owner - 1];
    const Vec3d force = on_particle.template as<double>();
    body.force += force;
    body.torque += cross(rigid_[owner].rotation * body.samples.offsets[boundary.sample[k]], force);
  });
}

// A turn moves a boundary particle along the line to a fluid particle as fast as it would move the
// point of the body where that fluid particle is.
template <class Real>
bool Bodies<Real>::add_compression(Real dt, Field<Real>& density) {
  for (std::size_t b = 0; b < bodies_.size(); ++b) {
    SpatialVector motion{rigid_[b + 1].velocity, rigid_[b + 1].spin};
    if (const auto& coupling = bodies_[b].coupling) motion = motion + dt * coupling->expected();
    for (const auto& [i, gradient, arm] : bodies_[b].wetted.own()) {
      const Vec3d velocity = motion.linear + cross(motion.angular, arm);
      density[i] -= dt * static_cast<Real>(dot(velocity, gradient.linear));
    }
  }
  return true;
}

template <class Real>
void Bodies<Real>::accelerate(double dt) {
  for (std::size_t b = 0; b < bodies_.size() && released_; ++b) {
    Body& body = bodies_[b];
    if (body.coupling) {
      const SpatialVector a = body.coupling->conclude(inertia_of(b, dt), {body.force, body.torque});
      rigid_[b + 1].velocity += dt * a.linear;
      rigid_[b + 1].spin += dt * a.angular;
      // A state equation gives the pressure on a body that keeps its velocity, so undoes this kick.
      if (awaits_state_equation_) body.coupling->expect(-1 * a);
    } else if (body.samples.solid.free) {
      rigid_[b + 1].apply_impulse(dt * body.force, dt * body.torque);
    } else {
      follow_script(b, dt);
    }
  }
  awaits_state_equation_ = false;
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
void Bodies<Real>::drift(double dt) {
  if (!released_) return;
  for (std::size_t b = 0; b < bodies_.size(); ++b) {
    if (bodies_[b].samples.solid.motion) follow_script(b, dt);
    if (auto& coupling = bodies_[b].coupling)
      coupling->before_collisions(rigid_[b + 1], bodies_[b].wetted);
  }
  collisions_.resolve(fluid_.neighbourhood().boundary(), fluid_.scene, rigid_, dt);
  time_ += dt;
  double fastest = 0;
  for (std::size_t b = 0; b < bodies_.size(); ++b) {
    RigidBody& rigid = rigid_[b + 1];
    if (auto& coupling = bodies_[b].coupling) coupling->after_collisions(rigid);
    if (const std::optional<Motion>& motion = bodies_[b].samples.solid.motion) {
      const Displacement now = displacement_at(*motion, time_);
      rigid.centre = bodies_[b].samples.centre + now.shift;
      rigid.rotation = rotation_by(now.turn);
    } else {
      rigid.drift(dt);
    }
    fastest = std::max(fastest, length(rigid.velocity) + bodies_[b].reach * length(rigid.spin));
  }
  dynamics_.raise_max_speed(fastest);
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
void Bodies<Real>::add_energy(Energy& sum) const {
  for (std::size_t b = 0; b < bodies_.size(); ++b) {
    const RigidBody& rigid = rigid_[b + 1];
    const double mass = bodies_[b].samples.mass;
    sum.mass += mass;
    sum.kinetic += (mass * dot(rigid.velocity, rigid.velocity) +
                    dot(rigid.spin, rigid.turned(rigid.inertia) * rigid.spin)) /
                   2;
    sum.potential -= mass * dot(fluid_.period.across(fluid_.scene.gravity), rigid.centre);
  }
}

template <class Real>
void Bodies<Real>::restore(const Particles& particles) {
  for (std::size_t b = 0; b < bodies_.size(); ++b)
    static_cast<BodyState&>(rigid_[b + 1]) = particles.bodies.at(b);
}

template <class Real>
void Bodies<Real>::keep(const Archive& archive) {
  archive("time", time_);
  for (std::size_t b = 0; b < bodies_.size(); ++b) {
    const Archive own = archive.part(std::to_string(b));
    RigidBody& rigid = rigid_[b + 1];
    own("centre", rigid.centre);
    own("rotation", rigid.rotation);
    own("velocity", rigid.velocity);
    own("spin", rigid.spin);
    if (auto& coupling = bodies_[b].coupling) coupling->keep(own);
  }
  std::vector<std::size_t> samples;
  for (const Body& body : bodies_) samples.push_back(body.samples.offsets.size());
  keep_boundary(fluid_, samples, archive.part("boundary"));
}

}  // namespace

extern constinit const TermEntry bodies_term = term_entry<Bodies>(
    "bodies", [](const RunSetup& setup) { return !setup.initial.bodies.empty(); });

}  // namespace sphbench
