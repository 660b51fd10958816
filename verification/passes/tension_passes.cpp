// The rows of the pass table for the tension in N/m. The rig's velocities serve as normals, and its
// pressure and density as the bending.

#include <array>
#include <cmath>

#include "verification/passes/pass_table.hpp"
#include "verification/passes/term_sizes.hpp"

namespace sphbench {
namespace {

constexpr float sigma = 0.0625F, cotangent = 0.5F, viscosity = 0.125F, repulsion = 4;

/// The size of the terms of the surface's own kernel, with their sensitivity to the rounding of r.
class SurfaceSizes {
 public:
  explicit SurfaceSizes(const TermSizes& sizes) : t_(sizes), c_(sizes.rig.conventions) {
    c_.kernel = KernelKind::wendland;
  }

  double share(double r) const { return c_.mass / c_.rest_density * scalar::kernel_value(c_, r); }
  double value(double r) const {
    return t_.with_sensitivity([&](double at) { return share(at); }, r);
  }
  double gradient(double r) const {
    return c_.mass / c_.rest_density *
           t_.with_sensitivity([&](double at) { return scalar::kernel_slope(c_, at); }, r);
  }
  /// Of the sum of factor(j) times the share, over the particle and its fluid neighbours.
  template <class Factor>
  double smoothed(const Factor& factor) const {
    return value(0) * factor(t_.i) +
           t_.over_fluid([&](Index j) { return value(t_.distance(j)) * factor(j); });
  }
  double wall_gradients() const {
    return t_.over_walls([&](double r, double psi) { return psi / c_.mass * gradient(r); });
  }
  double normal(Index j) const { return length(t_.rig.velocity[j]); }
  /// A band's weight is at most this, and changes by at most four times as much with its normal.
  double band(Index j) const { return c_.support * normal(j); }

 private:
  const TermSizes& t_;
  Conventions c_;
};

double fill_gradient_size(const TermSizes& t) {
  const SurfaceSizes s(t);
  const double mass = t.rig.conventions.mass;
  const double fluid = s.share(0) + t.over_fluid([&](Index j) { return s.share(t.distance(j)); });
  const double walls = t.over_walls([&](double r, double psi) { return psi / mass * s.share(r); });
  const double room = std::max<double>(1 - walls, FillGradient<double>::least_room);
  const double to_fluid = t.over_fluid([&](Index j) { return s.gradient(t.distance(j)); });
  return (to_fluid / fluid + s.wall_gradients() / room) / room;
}

double normal_size(const TermSizes& t) {
  const SurfaceSizes s(t);
  return s.smoothed([&](Index j) { return s.normal(j); }) *
         (1 + t.rig.conventions.support * s.wall_gradients());
}

double bending_size(const TermSizes& t) {
  const SurfaceSizes s(t);
  return 4 * s.band(t.i) * t.over_fluid([&](Index j) {
    const double r = t.distance(j);
    return s.band(j) * s.value(r) * r * (2 + r);
  });
}

// The curvature is at most 3 / support, and moves by a rounding of that.
double force_size(const TermSizes& t) {
  const Conventions& c = t.rig.conventions;
  return 6.0 * (c.dim - 1) * sigma / (c.support * c.rest_density) * length(t.rig.velocity[t.i]);
}

double damping_size(const TermSizes& t) {
  const SurfaceSizes s(t);
  const Conventions& c = t.rig.conventions;
  return t.over_fluid([&](Index j) {
    const double r = t.distance(j);
    const double parting = length(t.rig.acceleration[t.i] - t.rig.acceleration[j]);
    return (r < c.spacing ? 4 * repulsion : 0) +
           2.0 * (c.dim + 2) * viscosity * parting * s.gradient(r) / (r + c.spacing / 100);
  });
}

// clang-format off
constexpr std::array tension_rows{
    PassEntry{"fill-gradient",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          return r.run(FillGradient<Real>{r.out.write()});
        }),
        fill_gradient_size, {2, 24, 24}},
    PassEntry{"surface-normal",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          return r.run(SurfaceNormal<Real>{r.velocity.read(), cotangent, r.out.write()});
        }),
        normal_size, {2, 36, 23}},
    PassEntry{"surface-bending",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          return r.run(SurfaceBending<Real>{r.velocity.read(), r.out.x.data(), r.out.y.data()});
        }),
        bending_size, {2, 32, 35}},
    PassEntry{"capillary-force",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          return r.run(CapillaryForce<Real>{r.velocity.read(), r.pressure.data(), r.density.data(),
                                            sigma, r.out.write()});
        }),
        force_size, {2, 56, 21}},
    PassEntry{"surface-damping",
        in_both_precisions([]<class Real>(PassRig<Real>& r) {
          const auto core = static_cast<float>(r.conventions.spacing);
          return r.run(SurfaceDamping<Real>{r.velocity.read(), r.acceleration.read(), viscosity,
                                            core, repulsion, r.out.write()});
        }),
        damping_size, {2, 60, 42}},
};
// clang-format on

}  // namespace

std::span<const PassEntry> tension_passes() {
  return tension_rows;
}

}  // namespace sphbench
