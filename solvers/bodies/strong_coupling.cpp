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

/// The inertia that keeps a step of wall friction from overshooting: dt times the drag for each
/// unit of the body's velocity.
SpatialInertia friction_inertia(const Scene& scene, const WettedLayer& wetted, double dt) {
  const Conventions& c = scene.conventions;
  // Morris's force, on a slip that the mirrored wall velocity doubles.
  const double per_gradient = 4 * dt * c.mass * highest_kinematic_viscosity(scene) /
                              (c.rest_density * drag_distance * c.support);
  return wetted.sum<SpatialInertia>([&](SpatialInertia& sum, const Wetted& each) {
    for (int axis = 0; axis < c.dim; ++axis) {
      const Vec3d along = Mat3d::identity()[axis];
      sum.add(per_gradient * length(each.gradient.linear), {along, cross(each.arm, along)});
    }
  });
}

/// What the wetted particles add to a body's inertia within one update.
struct LayerInertia {
  SpatialInertia pressed, clamped;

  friend LayerInertia operator+(const LayerInertia& a, const LayerInertia& b) {
    return {a.pressed + b.pressed, a.clamped + b.clamped};
  }
};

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

StrongCoupling::StrongCoupling(const Scene& scene, const BodySamples& body)
    : scene_(&scene),
      body_mass_(body.mass),
      density_(body.solid.free->density),
      is_light_(is_light(scene, *body.solid.free)) {}

// The factor on a light body's inertia. The solve knows of no contact, so it would take a body that
// cannot give way for one that all but vanishes, and let the fluid in. While it touches anything,
// the body therefore carries the inertia, but not the weight, of half a support of fluid where it
// is wet.
double StrongCoupling::ballast(const WettedLayer& wetted) const {
  if (!touches_) return 1;
  const Conventions& c = scene_->conventions;
  const auto layer = wetted.sum<double>([&](double& sum, const Wetted& each) {
    sum += c.mass * c.support * length(each.gradient.linear) / c.rest_density;
  });
  return std::min(1 + layer / body_mass_, light_share * c.rest_density / density_);
}

SpatialInertia StrongCoupling::inertia(const RigidBody& body, const WettedLayer& wetted,
                                       double dt) const {
  const double factor = ballast(wetted);
  const SpatialInertia own{Mat3d::diagonal(factor * body_mass_),
                           factor * body.turned(body.inertia)};
  return is_light_ && scene_->has_friction() ? own + friction_inertia(*scene_, wetted, dt) : own;
}

void StrongCoupling::before_collisions(RigidBody& body, const WettedLayer& wetted) {
  uncollided_ = body;
  const double factor = ballast(wetted);
  body.inverse_mass /= factor;
  body.inverse_inertia = (1 / factor) * body.inverse_inertia;
}

void StrongCoupling::after_collisions(RigidBody& body) {
  touches_ = is_light_ && (body.velocity != uncollided_.velocity || body.spin != uncollided_.spin);
  body.inverse_mass = uncollided_.inverse_mass;
  body.inverse_inertia = uncollided_.inverse_inertia;
}

void StrongCoupling::keep(const Archive& archive) {
  if (is_light_) archive("touches", touches_);
}

template <class Real>
SpatialVector StrongCoupling::load_of(const PressureUpdate<Real>& update,
                                      const WettedLayer& wetted) const {
  return wetted.sum<SpatialVector>([&](SpatialVector& sum, const Wetted& each) {
    const Index i = each.particle;
    sum =
        sum + mass_ * update.pressure[i] / (update.density[i] * update.density[i]) * each.gradient;
  });
}

template <class Real>
void StrongCoupling::take_load(const PressureUpdate<Real>& update, double mass,
                               const WettedLayer& wetted, const SpatialVector& load) {
  mass_ = mass;
  other_load_ = load - load_of(update, wetted);
}

template <class Real>
void StrongCoupling::answer(const PressureUpdate<Real>& update,
                            const std::function<Real(Index)>& least, const WettedLayer& wetted,
                            const SpatialInertia& inertia) {
  Field<Real>& p = update.pressure;
  const double dt_squared = update.dt * update.dt;
  // Newton's method on a piecewise linear equation: a clamped particle gives no more relief.
  bool has_clamped = true;
  for (int round = 0; round < most_rounds && has_clamped; ++round) {
    const auto [pressed, clamped] =
        wetted.sum<LayerInertia>([&](LayerInertia& sum, const Wetted& each) {
          const Index i = each.particle;
          const double load_per_pascal = mass_ / (update.density[i] * update.density[i]);
          (p[i] > least(i) ? sum.pressed : sum.clamped)
              .add(load_per_pascal * update.gain_at(i) * dt_squared, each.gradient);
        });
    layer_ = pressed + clamped;
    const SpatialVector load = other_load_ + load_of(update, wetted);
    const SpatialVector change = (inertia + pressed).solve(load - inertia * expected_);
    expected_ = expected_ + change;
    has_clamped = false;
    for (const Wetted& each : wetted.own()) {
      const Index i = each.particle;
      const double relief = dt_squared * dot(each.gradient, change);
      if (update.advected_density != nullptr)
        update.advected_density[i] -= static_cast<Real>(relief);
      if (p[i] <= least(i)) continue;
      p[i] = std::max(static_cast<Real>(p[i] - update.gain_at(i) * relief), least(i));
      has_clamped = has_clamped || p[i] <= least(i);
    }
    has_clamped = wetted.ranks().any(has_clamped);
  }
}

// The load differs a little from the one that was answered where walls have a pressure of their
// own, or two bodies share particles. The body alone would make far too much of that.
SpatialVector StrongCoupling::conclude(const SpatialInertia& inertia, const SpatialVector& load) {
  const SpatialVector expected = std::exchange(expected_, {});
  return expected + (inertia + std::exchange(layer_, {})).solve(load - inertia * expected);
}

#define SPHBENCH_INSTANTIATE(Real)                                                                 \
  template void StrongCoupling::take_load(const PressureUpdate<Real>&, double, const WettedLayer&, \
                                          const SpatialVector&);                                   \
  template void StrongCoupling::answer(const PressureUpdate<Real>&,                                \
                                       const std::function<Real(Index)>&, const WettedLayer&,      \
                                       const SpatialInertia&);
SPHBENCH_INSTANTIATE(float)
SPHBENCH_INSTANTIATE(double)
#undef SPHBENCH_INSTANTIATE

}  // namespace sphbench
