#pragma once

// Surface tension in N/m, as the continuum surface force of Brackbill, Kothe and Zemach 1992.

#include "kernels/passes/forces/surface_normal.hpp"

namespace sphbench {

/// sigma times the curvature, along the normal. Adds to `acceleration`.
template <class Real>
struct CapillaryForce {
  /// In supports. The particles that measure the curvature lie this far under the surface.
  static constexpr float band_depth = 0.3F;
  /// Over the support. Sharper hollows and tips are not resolved.
  static constexpr float least_bend = -1, most_bend = 2;
  /// In squared supports. With less spread than this there is no surface, and no curvature.
  static constexpr float least_spread = 1e-6F;

  Vectors<const Real> normal;
  const Real* turning;
  const Real* spread;
  /// In N/m.
  Real sigma;
  Vectors<Real> acceleration;

  auto result() const { return PassResult{"non-pressure-acceleration", acceleration}; }
  auto neighbour_fields() const { return std::tuple(turning, spread); }

  template <class Pairs>
  void reference(const Pairs& s, Index i) const {
    using namespace surface_reference;
    Real mean_turning = filled_share(s, Vec3<Real>{}) * turning[i];
    Real mean_spread =
        filled_share(s, Vec3<Real>{}) * spread[i] + least_spread * s.support * s.support;
    for (const Index j : s.fluid(i)) {
      mean_turning += filled_share(s, s.x[i] - s.x[j]) * turning[j];
      mean_spread += filled_share(s, s.x[i] - s.x[j]) * spread[j];
    }
    const Real bend =
        std::clamp<Real>(s.support * mean_turning / mean_spread, least_bend, most_bend);
    const Real curvature =
        static_cast<Real>(s.dim - 1) * bend / (1 + band_depth * bend) / s.support;
    // The fluid has only its own half of the normal's sum across the surface.
    acceleration.add(i, 2 * sigma * curvature / s.rest_density * normal[i]);
  }

  template <class Tile>
  void simd(Tile& tile) const {
    using Floats = typename Tile::Floats;
    const SurfaceKernel kernel(tile);
    const auto fluid = tile.stage(tile.x, turning);
    const auto spreads = tile.stage(tile.x, spread);
    const float floor = least_spread * tile.support * tile.support / kernel.peak;
    const float strength =
        static_cast<float>(2 * (tile.dim - 1)) * sigma / (tile.rest_density * tile.support);
    tile.for_each_slice([&](const auto& slice) {
      const auto x_i = slice.load(tile.x);
      Floats turns = slice.load(turning);
      Floats squares = slice.load(spread);
      slice.for_each_fluid([&](const auto& row) {
        const auto [x_j, turning_j] = row[fluid];
        const auto x_ij = x_i - x_j;
        const Floats weight = kernel.value(kernel.rest(dot(x_ij, x_ij)));
        turns += weight * turning_j;
        squares += weight * row[spreads].scalar;
      });
      const Floats bend =
          min(max(tile.support * turns / (squares + floor), Floats(least_bend)), Floats(most_bend));
      slice.add(acceleration, (strength * bend / (1.0F + band_depth * bend)) * slice.load(normal));
    });
  }
};

/// Keeps the particles of a surface apart, and damps ripples of their own size. There the tension
/// cancels the pressure that would keep them in order. Its forces are central and mutual. Adds to
/// `acceleration`.
template <class Real>
struct SurfaceDamping {
  Vectors<const Real> normal, velocity;
  /// In m^2/s.
  Real viscosity;
  /// Closer pairs repel, with `repulsion` m/s^2 at no distance.
  Real core, repulsion;
  Vectors<Real> acceleration;

  auto result() const { return PassResult{"non-pressure-acceleration", acceleration}; }
  auto neighbour_fields() const { return std::tuple(normal, velocity); }

  template <class Pairs>
  void reference(const Pairs& s, Index i) const {
    using namespace surface_reference;
    Vec3<Real> a;
    for (const Index j : s.fluid(i)) {
      const Real in_band =
          std::min({2 * band_weight(s, normal[i]), 2 * band_weight(s, normal[j]), Real{1}});
      const Vec3<Real> x_ij = s.x[i] - s.x[j];
      const Real r = length(x_ij) + core / 100;
      const Real overlap = std::max<Real>(1 - length(x_ij) / core, 0);
      a += in_band * repulsion * overlap * overlap / r * x_ij;
      a += in_band * static_cast<Real>(2 * (s.dim + 2)) * viscosity *
           dot(velocity[i] - velocity[j], x_ij) / (r * r) * share_gradient(s, x_ij);
    }
    acceleration.add(i, a);
  }

  template <class Tile>
  void simd(Tile& tile) const {
    using Floats = typename Tile::Floats;
    const SurfaceKernel kernel(tile);
    const auto in_band = [&](const auto& source) {
      return min(2.0F * kernel.band(source.load(normal)).scalar, Floats(1.0F));
    };
    const auto fluid = tile.stage([&](const auto& block) {
      return typename Tile::Record{block.load(tile.x), in_band(block)};
    });
    const auto velocities = tile.stage(velocity);
    const float drag = static_cast<float>(2 * (tile.dim + 2)) * viscosity * kernel.slope;
    tile.for_each_slice([&](const auto& slice) {
      const Floats own = in_band(slice);
      if (!any(own > 0.0F)) return;
      const auto x_i = slice.load(tile.x);
      const auto v_i = slice.load(velocity);
      auto sum = tile.zero_vector();
      slice.for_each_fluid([&](const auto& row) {
        const auto [x_j, other] = row[fluid];
        const auto x_ij = x_i - x_j;
        const Floats r = sqrt(dot(x_ij, x_ij));
        const Floats per_r = 1.0F / (r + 0.01F * core);
        const Floats overlap = max(1.0F - r * (1 / core), tile.zero());
        const Floats t = max(1.0F - r * kernel.per_support, tile.zero());
        const Floats parting = dot(v_i - row[velocities].vector, x_ij) * per_r;
        sum += (min(own, other) * per_r *
                (repulsion * (overlap * overlap) + (drag * kernel.cube(t)) * parting)) *
               x_ij;
      });
      slice.add(acceleration, sum);
    });
  }
};

}  // namespace sphbench
