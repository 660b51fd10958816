#include "solvers/bodies/strong_coupling.hpp"

#include <algorithm>
#include <utility>

#include "solvers/schemes/solver_table.hpp"
#include "solvers/terms/viscosity.hpp"

namespace sphbench {
namespace {

// A ball's added mass is half that of the fluid that it displaces.
constexpr double light_share = 0.5;
// Each round but the last clamps more particles, and two or three usually do.
constexpr int most_rounds = 8;
// In supports: the mean distance between a wetted particle and the wall particles that drag it.
constexpr double drag_distance = 0.4;

}  // namespace

bool is_light(const Scene& scene, const FreeBody& body) {
  return scene.has_fluid() && body.density < light_share * scene.conventions.rest_density;
}

bool couples_strongly(const Scene& scene, const SolverSettings& settings, const FreeBody& body) {
  if (settings.pressure_solve == PressureSolve::cg) return false;
  // Extrapolated walls push back twice as hard, which an iterative solve passes on to any body.
  return is_light(scene, body) ||
         (scene.walls == WallModel::extrapolated && capabilities_of(settings.solver).iterative);
}

SpatialInertia friction_inertia(const Scene& scene, std::span<const Wetted> wetted, double dt) {
  const Conventions& c = scene.conventions;
  // Morris's force, on a slip that the mirrored wall velocity doubles.
  const double per_gradient = 4 * dt * c.mass * highest_kinematic_viscosity(scene) /
                              (c.rest_density * drag_distance * c.support);
  SpatialInertia sum;
  for (const Wetted& each : wetted) {
    for (int axis = 0; axis < c.dim; ++axis) {
      const Vec3d along = Mat3d::identity()[axis];
      sum.add(per_gradient * length(each.gradient.linear), {along, cross(each.arm, along)});
    }
  }
  return sum;
}

template <class Real>
SpatialVector StrongCoupling::load_of(const PressureUpdate<Real>& update,
                                      std::span<const Wetted> wetted) const {
  SpatialVector sum;
  for (const auto& [i, gradient, arm] : wetted)
    sum = sum + mass_ * update.pressure[i] / (update.density[i] * update.density[i]) * gradient;
  return sum;
}

template <class Real>
void StrongCoupling::take_load(const PressureUpdate<Real>& update, double mass,
                               std::span<const Wetted> wetted, const SpatialVector& load) {
  mass_ = mass;
  other_load_ = load - load_of(update, wetted);
}

template <class Real>
void StrongCoupling::answer(const PressureUpdate<Real>& update, Real least,
                            std::span<const Wetted> wetted, const SpatialInertia& inertia) {
  Field<Real>& p = update.pressure;
  const double dt_squared = update.dt * update.dt;
  // Newton's method on a piecewise linear equation: a clamped particle gives no more relief.
  bool has_clamped = true;
  for (int round = 0; round < most_rounds && has_clamped; ++round) {
    SpatialInertia pressed;
    SpatialInertia clamped;
    for (const Wetted& each : wetted) {
      const Index i = each.particle;
      const double load_per_pascal = mass_ / (update.density[i] * update.density[i]);
      (p[i] > least ? pressed : clamped)
          .add(load_per_pascal * update.gain_at(i) * dt_squared, each.gradient);
    }
    layer_ = pressed + clamped;
    const SpatialVector load = other_load_ + load_of(update, wetted);
    const SpatialVector change = (inertia + pressed).solve(load - inertia * expected_);
    expected_ = expected_ + change;
    has_clamped = false;
    for (const Wetted& each : wetted) {
      const Index i = each.particle;
      const double relief = dt_squared * dot(each.gradient, change);
      if (update.advected_density != nullptr)
        update.advected_density[i] -= static_cast<Real>(relief);
      if (p[i] <= least) continue;
      p[i] = std::max(static_cast<Real>(p[i] - update.gain_at(i) * relief), least);
      has_clamped = has_clamped || p[i] <= least;
    }
  }
}

// The load differs a little from the one that was answered where walls have a pressure of their
// own, or two bodies share particles. The body alone would make far too much of that.
SpatialVector StrongCoupling::conclude(const SpatialInertia& inertia, const SpatialVector& load) {
  const SpatialVector expected = std::exchange(expected_, {});
  return expected + (inertia + std::exchange(layer_, {})).solve(load - inertia * expected);
}

#define SPHBENCH_INSTANTIATE(Real)                                                                 \
  template void StrongCoupling::take_load(const PressureUpdate<Real>&, double,                     \
                                          std::span<const Wetted>, const SpatialVector&);          \
  template void StrongCoupling::answer(const PressureUpdate<Real>&, Real, std::span<const Wetted>, \
                                       const SpatialInertia&);
SPHBENCH_INSTANTIATE(float)
SPHBENCH_INSTANTIATE(double)
#undef SPHBENCH_INSTANTIATE

}  // namespace sphbench
