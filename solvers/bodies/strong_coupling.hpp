#pragma once

#include <functional>

#include "solvers/bodies/rigid_body.hpp"
#include "solvers/bodies/wetted_layer.hpp"
#include "solvers/pressure/pressure_update.hpp"
#include "solvers/terms/term.hpp"

namespace sphbench {

/// Whether the fluid that a free body must set moving outweighs it. A body that answers the
/// pressure a step late then overshoots ever further.
bool is_light(const Scene& scene, const FreeBody& body);

/// Whether a free body gives way within the pressure solve, or else after it, as in Ihmsen 4.
bool couples_strongly(const Scene& scene, const SolverSettings& settings, const FreeBody& body);

/// Makes a free body's acceleration an unknown of the pressure solve. After each update of the
/// pressure, it finds the acceleration a and the relief of the wetted particles that agree:
///
///   p_i -= gain_i dt^2 G_i . a    and    M a = sum_i m p_i / rho_i^2 G_i
///
/// So the body and its wetted layer are one block of a block Jacobi sweep, which converges however
/// small M is.
class StrongCoupling {
 public:
  /// The scene must outlive it.
  StrongCoupling(const Scene& scene, const BodySamples& body);

  /// The body's own, and for a light one what contacts and friction need on top.
  SpatialInertia inertia(const RigidBody& body, const WettedLayer& wetted, double dt) const;
  /// Between these two, collisions meet the ballast that the solve did.
  void before_collisions(RigidBody& body, const WettedLayer& wetted);
  void after_collisions(RigidBody& body);
  void keep(const Archive& archive);

  /// The acceleration that the present pressure allows for.
  const SpatialVector& expected() const { return expected_; }
  void expect(const SpatialVector& acceleration) { expected_ = acceleration; }

  /// `load` is that of the update's pressure. A change of a wetted particle's pressure adds
  /// `mass` dp / rho^2 times its gradient to it.
  template <class Real>
  void take_load(const PressureUpdate<Real>& update, double mass, const WettedLayer& wetted,
                 const SpatialVector& load);
  /// Follows take_load(), and may be repeated once other bodies have changed the pressure. That
  /// stays at or above least(particle).
  template <class Real>
  void answer(const PressureUpdate<Real>& update, const std::function<Real(Index)>& least,
              const WettedLayer& wetted, const SpatialInertia& inertia);

  /// The acceleration under the load that acts at last. Ends the solve.
  SpatialVector conclude(const SpatialInertia& inertia, const SpatialVector& load);

 private:
  template <class Real>
  SpatialVector load_of(const PressureUpdate<Real>& update, const WettedLayer& wetted) const;

  double ballast(const WettedLayer& wetted) const;

  const Scene* scene_;
  double body_mass_, density_;
  bool is_light_;
  /// A contact pushed it in the last step.
  bool touches_ = false;
  RigidBody uncollided_;
  SpatialVector expected_;
  double mass_ = 0;
  /// The load less load_of().
  SpatialVector other_load_;
  /// What the wetted layer's stiffness adds to the body's inertia within one update. Clamped
  /// particles count too, since a solve may end on a blend with the sweep before.
  SpatialInertia layer_;
};

}  // namespace sphbench
