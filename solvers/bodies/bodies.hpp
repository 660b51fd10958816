#pragma once

#include "solvers/bodies/collisions.hpp"
#include "solvers/state/fluid.hpp"

namespace sphbench {

/// In kg and J.
struct Energy {
  double mass = 0, kinetic = 0, potential = 0;
};

/// The solids that move, coupled with the fluid as in Ihmsen section 4. The fluid calls each of
/// these from its own part of the step with the same job, so every solver moves bodies alike.
template <class Real>
class Bodies {
 public:
  /// Adds their particles to the fluid's boundary. They stand still until release().
  Bodies(Fluid<Real>& fluid, const std::vector<BodySamples>& samples);
  void release();

  /// Comes before each search.
  void place_particles();
  /// Follows each density sum.
  void find_wetted();

  /// The load on each body = its weight
  void take_gravity();
  /// The load = the reaction to Ihmsen (15), times `strength`
  void take_pressure(const Field<Real>& pressure, const Field<Real>& density, double strength = 1);
  /// Adds the density that the bodies' motion causes in `dt`: the v_b of Ihmsen (14).
  void add_compression(Real dt, Field<Real>& density) const;

  void accelerate(double dt);
  /// Returns the highest speed of any point.
  double integrate(double dt);
  void scale_velocity(double factor);

  /// Of the free ones.
  Energy energy() const;
  std::vector<BodyState> states() const { return {rigid_.begin() + 1, rigid_.end()}; }
  void restore(const std::vector<BodyState>& states);

 private:
  /// A fluid particle within reach of a body, and its sum of psi grad W over that body.
  struct Wetted {
    Index particle;
    Vec3d gradient;
  };
  struct Body {
    BodySamples samples;
    /// The furthest particle from the centre.
    double reach = 0;
    Vec3d force{}, torque{};
    std::vector<Wetted> wetted{};
  };

  void follow_script(std::size_t b, double dt);

  Fluid<Real>& fluid_;
  std::vector<Body> bodies_;
  /// By owner: what is fixed, and then each of `bodies_`.
  std::vector<RigidBody> rigid_;
  Collisions collisions_;
  /// Zero between uses.
  VectorField<Real> gradient_;
  double time_ = 0;
  bool released_ = false;
};

}  // namespace sphbench
