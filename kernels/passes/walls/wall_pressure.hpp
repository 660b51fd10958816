#pragma once

// Walls that carry a pressure of their own, after Adami, Hu and Adams 2012, and the load on any
// wall. A wall particle has the rest density.

#include <algorithm>

#include "kernels/passes/signature.hpp"

namespace sphbench {

/// The fluid's pressure, continued into the wall along the gravity that the wall feels.
template <class Real>
struct WallPressure {
  static constexpr bool runs_at_walls = true;
  const Real* pressure;
  const Real* density;
  /// Null for one fluid.
  const Real* mass_ratio;
  /// g - a_w, for each wall particle.
  Vectors<const Real> felt_gravity;
  /// 1, or 0 for a pressure that only corrects another.
  Real gravity_share;
  Real least_pressure;
  Real* wall_pressure;

  auto result() const { return PassResult{"wall-pressure", wall_pressure}; }
  auto neighbour_fields() const { return std::tuple(pressure, density, mass_ratio); }

  // Adami's mean, taken of p / rho^2. The force uses that, so the wall needs no state equation.
  template <class Pairs>
  void reference(const Pairs& s, Index b) const {
    Real sum = 0;
    Real weights = 0;
    for (const Index f : s.fluid(b)) {
      const Vec3<Real> x_bf = s.x_boundary[b] - s.x[f];
      const Real rho_f = density[f] * (mass_ratio != nullptr ? mass_ratio[f] : 1);
      const Real p = pressure[f] + gravity_share * rho_f * dot(felt_gravity[b], x_bf);
      sum += p / (density[f] * density[f]) * s.w(x_bf);
      weights += s.w(x_bf);
    }
    const Real mean = sum / (weights + static_cast<Real>(dry_fraction) * s.w(Real{0}));
    wall_pressure[b] = std::max(s.rest_density * s.rest_density * mean, least_pressure);
  }

  template <class Tile>
  void simd(Tile& tile) const {
    using Floats = typename Tile::Floats;
    const auto positions = tile.stage([&](const auto& block) {
      const Floats ratio = mass_ratio != nullptr ? block.load(mass_ratio) : Floats(1.0F);
      return typename Tile::Record{block.load(tile.x), ratio / block.load(density)};
    });
    const auto pressures = tile.stage([&](const auto& block) {
      const Floats rho = block.load(density);
      return typename Tile::Record{tile.zero_vector(), block.load(pressure) / (rho * rho)};
    });
    tile.with_kernel([&](const auto& kernel) {
      tile.for_each_slice([&](const auto& slice) {
        const auto x_b = slice.load(tile.x_boundary);
        Floats sum = tile.zero();
        Floats weights = static_cast<float>(dry_fraction) * kernel.value(tile.zero());
        auto lever = tile.zero_vector();
        slice.for_each_wetting([&](const auto& row) {
          const auto [x_f, lightness] = row[positions];
          const auto x_bf = x_b - x_f;
          const Floats w = kernel.value(kernel.q(dot(x_bf, x_bf)));
          sum += w * row[pressures].scalar;
          lever += (w * lightness) * x_bf;
          weights += w;
        });
        sum += gravity_share * dot(slice.load(felt_gravity), lever);
        slice.store(wall_pressure, max(tile.rest_density * tile.rest_density * sum / weights,
                                       Floats(least_pressure)));
      });
    });
  }
};

/// The walls' half of the symmetric pressure force; PressureAcceleration has the fluid's. Adds to
/// `acceleration`.
template <class Real>
struct WallForce {
  const Real* wall_pressure;
  /// Null for one fluid.
  const Real* mass_ratio;
  /// Of the fluid's own force, against the symmetric one.
  Real strength;
  Vectors<Real> acceleration;

  auto result() const { return PassResult{"pressure-acceleration", acceleration}; }
  auto neighbour_fields() const { return std::tuple(); }

  template <class Pairs>
  void reference(const Pairs& s, Index i) const {
    Vec3<Real> a;
    for (const Index b : s.boundary(i)) {
      a -= s.psi[b] * wall_pressure[b] / (s.rest_density * s.rest_density) *
           s.grad_w(s.x[i] - s.x_boundary[b]);
    }
    acceleration.add(i, strength / (mass_ratio != nullptr ? mass_ratio[i] : 1) * a);
  }

  template <class Tile>
  void simd(Tile& tile) const {
    using Floats = typename Tile::Floats;
    const auto boundary = tile.stage_boundary(
        [&](const auto& block, auto psi) { return psi * block.load(wall_pressure); });
    tile.with_kernel([&](const auto& kernel) {
      const float scale =
          -strength * kernel.gradient_scale / (tile.rest_density * tile.rest_density);
      tile.for_each_slice([&](const auto& slice) {
        if (!slice.has_boundary()) return;
        const auto x_i = slice.load(tile.x);
        auto sum = tile.zero_vector();
        slice.for_each_boundary([&](const auto& row) {
          const auto [x_b, psi_p] = row[boundary];
          const auto x_ib = x_i - x_b;
          sum += (psi_p * kernel.gradient(kernel.q(dot(x_ib, x_ib)))) * x_ib;
        });
        const Floats ratio = mass_ratio != nullptr ? slice.load(mass_ratio) : Floats(1.0F);
        slice.add(acceleration, (scale / ratio) * sum);
      });
    });
  }
};

/// The pressure force on each wall particle, in N: the reaction to PressureAcceleration and
/// WallForce.
template <class Real>
struct WallLoad {
  static constexpr bool runs_at_walls = true;
  const Real* pressure;
  const Real* density;
  /// Zero for walls that carry none.
  const Real* wall_pressure;
  Real strength;
  Vectors<Real> load;

  auto result() const { return PassResult{"wall-load", load}; }
  auto neighbour_fields() const { return std::tuple(pressure, density); }

  template <class Pairs>
  void reference(const Pairs& s, Index b) const {
    const Real own = wall_pressure[b] / (s.rest_density * s.rest_density);
    Vec3<Real> force;
    for (const Index f : s.fluid(b)) {
      const Real other = pressure[f] / (density[f] * density[f]);
      force -= s.psi[b] * s.mass * (own + other) * s.grad_w(s.x_boundary[b] - s.x[f]);
    }
    load.set(b, strength * force);
  }

  template <class Tile>
  void simd(Tile& tile) const {
    const auto fluid = tile.stage([&](const auto& block) {
      const auto rho = block.load(density);
      return typename Tile::Record{block.load(tile.x), block.load(pressure) / (rho * rho)};
    });
    tile.with_kernel([&](const auto& kernel) {
      const float scale = -strength * tile.mass * kernel.gradient_scale;
      tile.for_each_slice([&](const auto& slice) {
        const auto x_b = slice.load(tile.x_boundary);
        const auto k_b = slice.load(wall_pressure) / (tile.rest_density * tile.rest_density);
        auto sum = tile.zero_vector();
        slice.for_each_wetting([&](const auto& row) {
          const auto [x_f, k_f] = row[fluid];
          const auto x_bf = x_b - x_f;
          sum += ((k_b + k_f) * kernel.gradient(kernel.q(dot(x_bf, x_bf)))) * x_bf;
        });
        slice.store(load, (scale * slice.load(tile.psi)) * sum);
      });
    });
  }
};

}  // namespace sphbench
