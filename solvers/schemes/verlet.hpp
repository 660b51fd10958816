#pragma once

#include "solvers/stepping/dynamics.hpp"

namespace sphbench {

/// Velocity Verlet, in place of Dynamics' accelerate() and integrate(). It is of second order at
/// one evaluation of the forces a step. The half kick that ends a step needs the next step's
/// forces, so it is first made with the present ones, and that guess is mended when they are known.
/// Viscosity, probes and frames thus see velocities of the same instant as the positions.
template <class Real>
class Verlet {
 public:
  explicit Verlet(Dynamics<Real>& dynamics) : dynamics_(dynamics), fluid_(dynamics.fluid) {
    fluid_.fields.add_persistent("last-acceleration", last_acceleration_);
  }

  /// Follows the non-pressure forces.
  void accelerate(Real dt) {
    fluid_.for_each([guessed = static_cast<Real>(last_dt_ / 2), v = fluid_.velocity.write(),
                     a = fluid_.acceleration.read(),
                     last = last_acceleration_.write()](std::size_t i) {
      v.add(i, -guessed * last[i]);
      last.set(i, a[i]);
    });
    dynamics_.accelerate(kick(dt));
  }

  /// Follows the pressure force.
  void integrate(Real dt) {
    dynamics_.accelerate(kick(dt));
    dynamics_.drift(dt);
    last_dt_ = dt;
  }

  /// Follows the terms that correct a move, which need the velocity that made it.
  void end_step() {
    fluid_.for_each([guessed = static_cast<Real>(last_dt_ / 2), v = fluid_.velocity.write(),
                     a = fluid_.acceleration.read(),
                     last = last_acceleration_.write()](std::size_t i) {
      last.add(i, a[i]);
      v.add(i, guessed * last[i]);
    });
    fluid_.trace("new-velocity", fluid_.velocity.write());
  }

  void keep(const Archive& archive) { archive("last-dt", last_dt_); }

 private:
  /// From the middle of the last step to the middle of this one.
  Real kick(Real dt) const { return static_cast<Real>((last_dt_ + dt) / 2); }

  Dynamics<Real>& dynamics_;
  Fluid<Real>& fluid_;
  VectorField<Real> last_acceleration_;
  double last_dt_ = 0;
};

}  // namespace sphbench
