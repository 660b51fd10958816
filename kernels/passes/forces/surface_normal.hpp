#pragma once

// Where a free surface lies, and how it bends. These passes weigh with Wendland's C2 kernel
// whatever the run's own is, since the tension's constants belong to that shape.

#include <algorithm>
#include <cmath>
#include <numbers>

#include "kernels/passes/signature.hpp"

namespace sphbench {

/// A particle belongs to the surface as its normal's length, times the support, grows from the
/// first of these to the second. Disorder in the bulk gives less, and the outer two layers give
/// more.
inline constexpr float surface_band_start = 0.05F, surface_band_end = 0.25F;

namespace surface_reference {

/// W / m times the rest density: the share of a full neighbourhood that a particle fills.
template <class Pairs, class Real>
Real filled_share(const Pairs& s, const Vec3<Real>& x_ij) {
  const Real h = s.support;
  const Real norm = s.dim == 3 ? Real{10.5} / (h * h * h) : 7 / (h * h);
  const Real q = std::min<Real>(length(x_ij) / h, 1);
  const Real t = 1 - q;
  return s.mass / s.rest_density * norm / std::numbers::pi_v<Real> * t * t * t * t * (1 + 4 * q);
}

template <class Pairs, class Real>
Vec3<Real> share_gradient(const Pairs& s, const Vec3<Real>& x_ij) {
  const Real t = std::max<Real>(1 - length(x_ij) / s.support, 0);
  return -20 * filled_share(s, Vec3<Real>{}) * t * t * t / (s.support * s.support) * x_ij;
}

/// How much of the surface a particle with this normal stands for.
template <class Pairs, class Real>
Real band_weight(const Pairs& s, const Vec3<Real>& normal) {
  const Real size = s.support * length(normal);
  const Real u =
      std::clamp<Real>((size - surface_band_start) / (surface_band_end - surface_band_start), 0, 1);
  return size * u * u * (3 - 2 * u);
}

}  // namespace surface_reference

/// The same for a tile: a share is `peak` times value(), and its gradient `slope` times cube()
/// x_ij.
template <class Tile>
struct SurfaceKernel {
  using Floats = typename Tile::Floats;

  explicit SurfaceKernel(const Tile& tile)
      : support(tile.support),
        per_support(1 / support),
        peak(tile.mass / tile.rest_density * per_support * per_support *
             (tile.dim == 3 ? 10.5F * per_support : 7.0F) * std::numbers::inv_pi_v<float>),
        slope(-20 * peak * per_support * per_support) {}

  Floats rest(Floats r_squared) const {
    return max(1.0F - sqrt(r_squared) * per_support, Floats(0.0F));
  }
  static Floats cube(Floats t) { return t * (t * t); }
  static Floats value(Floats t) { return cube(t) * (t * (5.0F - 4.0F * t)); }

  /// (unit normal, band weight)
  typename Tile::Record band(const typename Tile::Vector& normal) const {
    const Floats size = sqrt(dot(normal, normal));
    const Floats rise =
        (size * support - surface_band_start) * (1 / (surface_band_end - surface_band_start));
    const Floats u = min(max(rise, Floats(0.0F)), Floats(1.0F));
    return {(1.0F / max(size, Floats(1e-18F))) * normal,
            (size * support) * (u * u) * (3.0F - 2.0F * u)};
  }

  float support, per_support, peak, slope;
};

/// The gradient of the logarithm of the fill: the fluid's share of the room that walls leave around
/// a particle. It points into the fluid at a free surface, and vanishes along a wet wall.
template <class Real>
struct FillGradient {
  /// Even a corner of three walls leaves more.
  static constexpr float least_room = 0.2F;

  Vectors<Real> gradient;

  auto result() const { return PassResult{"fill-gradient", gradient}; }
  auto neighbour_fields() const { return std::tuple(); }

  template <class Pairs>
  void reference(const Pairs& s, Index i) const {
    using namespace surface_reference;
    Real fluid = filled_share(s, Vec3<Real>{});
    Real walls = 0;
    Vec3<Real> to_fluid;
    Vec3<Real> to_walls;
    for (const Index j : s.fluid(i)) {
      fluid += filled_share(s, s.x[i] - s.x[j]);
      to_fluid += share_gradient(s, s.x[i] - s.x[j]);
    }
    for (const Index b : s.boundary(i)) {
      walls += s.psi[b] / s.mass * filled_share(s, s.x[i] - s.x_boundary[b]);
      to_walls += s.psi[b] / s.mass * share_gradient(s, s.x[i] - s.x_boundary[b]);
    }
    const Real room = std::max<Real>(1 - walls, least_room);
    // Over the room, so that a surface keeps its strength up to a wall.
    gradient.set(i, (to_fluid / fluid + to_walls / room) / room);
  }

  template <class Tile>
  void simd(Tile& tile) const {
    using Floats = typename Tile::Floats;
    const SurfaceKernel kernel(tile);
    const auto fluid = tile.stage(tile.x);
    const auto boundary = tile.stage_boundary();
    tile.for_each_slice([&](const auto& slice) {
      const auto x_i = slice.load(tile.x);
      Floats values(1.0F);
      auto sum = tile.zero_vector();
      slice.for_each_fluid([&](const auto& row) {
        const auto x_ij = x_i - row[fluid].vector;
        const Floats t = kernel.rest(dot(x_ij, x_ij));
        values += kernel.value(t);
        sum += kernel.cube(t) * x_ij;
      });
      Floats wall_values = tile.zero();
      auto wall_sum = tile.zero_vector();
      slice.for_each_boundary([&](const auto& row) {
        const auto [x_b, psi] = row[boundary];
        const auto x_ib = x_i - x_b;
        const Floats t = kernel.rest(dot(x_ib, x_ib));
        wall_values += psi * kernel.value(t);
        wall_sum += (psi * kernel.cube(t)) * x_ib;
      });
      const Floats per_room =
          1.0F / max(1.0F - (kernel.peak / tile.mass) * wall_values, Floats(least_room));
      slice.store(gradient, (kernel.slope * per_room) * ((1.0F / (kernel.peak * values)) * sum +
                                                         (per_room / tile.mass) * wall_sum));
    });
  }
};

/// The fill's gradient, smoothed. Across a free surface its length sums to a half. Near a wall it
/// is turned to the contact angle, after Breinlinger et al. 2013.
template <class Real>
struct SurfaceNormal {
  Vectors<const Real> fill_gradient;
  /// Of the angle between the wall and the surface, through the fluid.
  Real contact_cotangent;
  Vectors<Real> normal;

  auto result() const { return PassResult{"surface-normal", normal}; }
  auto neighbour_fields() const { return std::tuple(fill_gradient); }

  template <class Pairs>
  void reference(const Pairs& s, Index i) const {
    using namespace surface_reference;
    Vec3<Real> n = filled_share(s, Vec3<Real>{}) * fill_gradient[i];
    for (const Index j : s.fluid(i)) n += filled_share(s, s.x[i] - s.x[j]) * fill_gradient[j];
    Vec3<Real> to_walls;
    for (const Index b : s.boundary(i))
      to_walls += s.psi[b] / s.mass * share_gradient(s, s.x[i] - s.x_boundary[b]);
    if (length(to_walls) > 0) {
      const Vec3<Real> inwards = to_walls / length(to_walls);
      const Vec3<Real> along = n - dot(n, inwards) * inwards;
      const Vec3<Real> wanted = along + contact_cotangent * length(along) * inwards;
      // It is 1 in the layer next to a wall.
      const Real nearness = std::min<Real>(s.support * length(to_walls), 1);
      n += nearness * (wanted - n);
    }
    normal.set(i, n);
  }

  template <class Tile>
  void simd(Tile& tile) const {
    using Floats = typename Tile::Floats;
    const SurfaceKernel kernel(tile);
    const auto fluid = tile.stage(tile.x);
    const auto gradients = tile.stage(fill_gradient);
    const auto boundary = tile.stage_boundary();
    tile.for_each_slice([&](const auto& slice) {
      const auto x_i = slice.load(tile.x);
      auto sum = slice.load(fill_gradient);
      slice.for_each_fluid([&](const auto& row) {
        const auto x_ij = x_i - row[fluid].vector;
        sum += kernel.value(kernel.rest(dot(x_ij, x_ij))) * row[gradients].vector;
      });
      auto walls = tile.zero_vector();
      slice.for_each_boundary([&](const auto& row) {
        const auto [x_b, psi] = row[boundary];
        const auto x_ib = x_i - x_b;
        walls += (psi * kernel.cube(kernel.rest(dot(x_ib, x_ib)))) * x_ib;
      });
      walls = Floats(kernel.slope * tile.support / tile.mass) * walls;
      const Floats size = sqrt(dot(walls, walls));
      const auto unit = (1.0F / max(size, Floats(1e-18F))) * walls;
      const auto crossed = cross(sum, unit);
      const Floats turn = contact_cotangent * sqrt(dot(crossed, crossed)) - dot(sum, unit);
      slice.store(normal, Floats(kernel.peak) * (sum + (min(size, Floats(1.0F)) * turn) * unit));
    });
  }
};

/// How the unit normal turns from a particle to its neighbours in the surface. On a sphere of
/// radius R, `turning` is `spread` over R.
template <class Real>
struct SurfaceBending {
  Vectors<const Real> normal;
  Real* turning;
  Real* spread;

  auto result() const { return PassResult{"surface-turning", turning}; }
  auto neighbour_fields() const { return std::tuple(normal); }

  template <class Pairs>
  void reference(const Pairs& s, Index i) const {
    using namespace surface_reference;
    turning[i] = spread[i] = 0;
    if (band_weight(s, normal[i]) == 0) return;
    const Vec3<Real> e_i = normal[i] / length(normal[i]);
    for (const Index j : s.fluid(i)) {
      const Vec3<Real> x_ij = s.x[i] - s.x[j];
      const Real weight =
          band_weight(s, normal[i]) * band_weight(s, normal[j]) * filled_share(s, x_ij);
      if (weight == 0) continue;
      turning[i] += weight * dot(normal[j] / length(normal[j]) - e_i, x_ij);
      spread[i] += weight * (dot(x_ij, x_ij) - dot(x_ij, e_i) * dot(x_ij, e_i));
    }
  }

  template <class Tile>
  void simd(Tile& tile) const {
    using Floats = typename Tile::Floats;
    const SurfaceKernel kernel(tile);
    const auto fluid = tile.stage(tile.x);
    const auto bands =
        tile.stage([&](const auto& block) { return kernel.band(block.load(normal)); });
    tile.for_each_slice([&](const auto& slice) {
      const auto x_i = slice.load(tile.x);
      const auto own = kernel.band(slice.load(normal));
      Floats turns = tile.zero();
      Floats squares = tile.zero();
      if (any(own.scalar > 0.0F)) {
        slice.for_each_fluid([&](const auto& row) {
          const auto x_ij = x_i - row[fluid].vector;
          const auto [e_j, a_j] = row[bands];
          const Floats r_squared = dot(x_ij, x_ij);
          const Floats weight = a_j * kernel.value(kernel.rest(r_squared));
          const Floats height = dot(x_ij, own.vector);
          turns += weight * (dot(e_j, x_ij) - height);
          squares += weight * (r_squared - height * height);
        });
      }
      slice.store(turning, (kernel.peak * own.scalar) * turns);
      slice.store(spread, (kernel.peak * own.scalar) * squares);
    });
  }
};

}  // namespace sphbench
