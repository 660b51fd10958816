#pragma once

#include "solvers/state/particles.hpp"

namespace sphbench {

/// A body as Solenthaler 5.3 integrates it. One with no inverse mass yields to nothing.
struct RigidBody : BodyState {
  double inverse_mass = 0;
  /// In the body's first orientation.
  Mat3d inertia{}, inverse_inertia{};
  double restitution = 0, friction = 0;

  Mat3d turned(const Mat3d& tensor) const { return rotation * tensor * transposed(rotation); }

  /// Solenthaler (5.10) and (5.11).
  void apply_impulse(const Vec3d& linear, const Vec3d& angular) {
    velocity += inverse_mass * linear;
    spin += rotation * (inverse_inertia * (transposed(rotation) * angular));
  }

  /// Keeps the angular momentum, and not the spin.
  void drift(double dt) {
    const Vec3d momentum = turned(inertia) * spin;
    centre += dt * velocity;
    rotation = rotation_by(dt * spin) * rotation;
    spin = turned(inverse_inertia) * momentum;
  }
};

}  // namespace sphbench
