#pragma once

// Walls that the fluid sticks to, after Adami, Hu and Adams 2012. The force between a pair is
// Morris's, with the fluid particle's viscosity for both.

#include "kernels/passes/signature.hpp"

namespace sphbench {

namespace detail {

/// The friction between a fluid and a wall particle, over their relative velocity. It is negative.
template <class Pairs, class Real>
Real wall_friction_factor(const Pairs& s, Index f, Index b, Real mu, Real rho) {
  return s.mass * s.psi[b] * 2 * mu / (rho * s.rest_density) *
         s.slope_over_r(s.x[f] - s.x_boundary[b]);
}

}  // namespace detail

/// The fluid's velocity, mirrored in the wall's, so that the two agree on the wall's face.
template <class Real>
struct WallVelocity {
  static constexpr bool runs_at_walls = true;
  Vectors<const Real> velocity;
  Vectors<const Real> wall_velocity;
  Vectors<Real> mirrored_velocity;

  auto result() const { return PassResult{"wall-velocity", mirrored_velocity}; }
  auto neighbour_fields() const { return std::tuple(velocity); }

  template <class Pairs>
  void reference(const Pairs& s, Index b) const {
    Vec3<Real> slip;
    Real weights = static_cast<Real>(dry_fraction) * s.w(Real{0});
    for (const Index f : s.fluid(b)) {
      const Real w = s.w(s.x_boundary[b] - s.x[f]);
      slip += w * (velocity[f] - wall_velocity[b]);
      weights += w;
    }
    mirrored_velocity.set(b, wall_velocity[b] - slip / weights);
  }

  template <class Tile>
  void simd(Tile& tile) const {
    const auto positions = tile.stage(tile.x);
    const auto velocities = tile.stage(velocity);
    tile.with_kernel([&](const auto& kernel) {
      tile.for_each_slice([&](const auto& slice) {
        const auto x_b = slice.load(tile.x_boundary);
        const auto v_b = slice.load(wall_velocity);
        auto weights = static_cast<float>(dry_fraction) * kernel.value(tile.zero());
        auto sum = tile.zero_vector();
        slice.for_each_wetting([&](const auto& row) {
          const auto x_bf = x_b - row[positions].vector;
          const auto w = kernel.value(kernel.q(dot(x_bf, x_bf)));
          sum += w * (v_b - row[velocities].vector);
          weights += w;
        });
        slice.store(mirrored_velocity, v_b + (1.0F / weights) * sum);
      });
    });
  }
};

/// The walls' friction on the fluid. Adds to `acceleration`.
template <class Real>
struct WallFriction {
  Vectors<const Real> velocity;
  const Real* density;
  /// Dynamic viscosity, Pa s.
  const Real* mu;
  /// Null for one fluid.
  const Real* mass_ratio;
  Vectors<const Real> mirrored_velocity;
  Vectors<Real> acceleration;

  auto result() const { return PassResult{"non-pressure-acceleration", acceleration}; }
  auto neighbour_fields() const { return std::tuple(); }

  template <class Pairs>
  void reference(const Pairs& s, Index i) const {
    Vec3<Real> force;
    for (const Index b : s.boundary(i)) {
      force += detail::wall_friction_factor(s, i, b, mu[i], density[i]) *
               (velocity[i] - mirrored_velocity[b]);
    }
    acceleration.add(i, force / (s.mass * (mass_ratio != nullptr ? mass_ratio[i] : 1)));
  }

  template <class Tile>
  void simd(Tile& tile) const {
    using Floats = typename Tile::Floats;
    const auto positions = tile.stage_boundary();
    const auto velocities = tile.stage_boundary_field(mirrored_velocity);
    tile.with_kernel([&](const auto& kernel) {
      const float scale = 2 * kernel.gradient_scale / tile.rest_density;
      tile.for_each_slice([&](const auto& slice) {
        if (!slice.has_boundary()) return;
        const auto x_i = slice.load(tile.x);
        const auto v_i = slice.load(velocity);
        auto sum = tile.zero_vector();
        slice.for_each_boundary([&](const auto& row) {
          const auto [x_b, psi] = row[positions];
          const auto x_ib = x_i - x_b;
          sum +=
              (psi * kernel.gradient(kernel.q(dot(x_ib, x_ib)))) * (v_i - row[velocities].vector);
        });
        const Floats ratio = mass_ratio != nullptr ? slice.load(mass_ratio) : Floats(1.0F);
        slice.add(acceleration, (scale * slice.load(mu) / (ratio * slice.load(density))) * sum);
      });
    });
  }
};

/// The reaction to WallFriction on each wall particle, in N.
template <class Real>
struct WallDrag {
  static constexpr bool runs_at_walls = true;
  Vectors<const Real> velocity;
  const Real* density;
  const Real* mu;
  Vectors<const Real> mirrored_velocity;
  Vectors<Real> load;

  auto result() const { return PassResult{"wall-drag", load}; }
  auto neighbour_fields() const { return std::tuple(velocity, density, mu); }

  template <class Pairs>
  void reference(const Pairs& s, Index b) const {
    Vec3<Real> force;
    for (const Index f : s.fluid(b)) {
      force += detail::wall_friction_factor(s, f, b, mu[f], density[f]) *
               (mirrored_velocity[b] - velocity[f]);
    }
    load.set(b, force);
  }

  template <class Tile>
  void simd(Tile& tile) const {
    const auto positions = tile.stage([&](const auto& block) {
      return typename Tile::Record{block.load(tile.x), block.load(mu) / block.load(density)};
    });
    const auto velocities = tile.stage(velocity);
    tile.with_kernel([&](const auto& kernel) {
      const float scale = 2 * tile.mass * kernel.gradient_scale / tile.rest_density;
      tile.for_each_slice([&](const auto& slice) {
        const auto x_b = slice.load(tile.x_boundary);
        const auto v_b = slice.load(mirrored_velocity);
        auto sum = tile.zero_vector();
        slice.for_each_wetting([&](const auto& row) {
          const auto [x_f, nu] = row[positions];
          const auto x_bf = x_b - x_f;
          sum += (nu * kernel.gradient(kernel.q(dot(x_bf, x_bf)))) * (v_b - row[velocities].vector);
        });
        slice.store(load, (scale * slice.load(tile.psi)) * sum);
      });
    });
  }
};

}  // namespace sphbench
