#pragma once

#include <algorithm>

#include "kernels/passes/signature.hpp"

namespace sphbench {

/// The velocity that moves particles from crowded places to sparse ones, after Sun, Colagrossi,
/// Marrone and Zhang 2017. It fades out near a free surface, where it would push particles into the
/// air.
template <class Real>
struct Shifting {
  /// The kernel-weighted deficit at which shifting ends. The second layer under a flat surface has
  /// more than this.
  static constexpr float widest_exposure = 0.002F;

  /// The density sum.
  const Real* density;
  /// A particle with less of the rest density is at the surface. 0 where there is none.
  Real surface_fill;
  Real spacing;
  /// In m^2/s.
  Real diffusivity;
  Vectors<Real> shift_velocity;

  auto result() const { return PassResult{"shift-velocity", shift_velocity}; }
  auto neighbour_fields() const { return std::tuple(density); }

  template <class Pairs>
  void reference(const Pairs& s, Index i) const {
    const auto deficit = [&](Index j) {
      return std::max<Real>(surface_fill - density[j] / s.rest_density, 0);
    };
    // The fourth power is Monaghan's, and parts pairs that the gradient alone would let close.
    const auto push = [&](const Vec3<Real>& x_ij) {
      const Real closeness = s.w(x_ij) / s.w(spacing);
      return (1 + closeness * closeness * closeness * closeness / 5) * s.grad_w(x_ij);
    };
    Vec3<Real> crowding;
    Real exposure = s.mass * deficit(i) * s.w(Real{0});
    for (const Index j : s.fluid(i)) {
      crowding += s.mass * push(s.x[i] - s.x[j]);
      exposure += s.mass * deficit(j) * s.w(s.x[i] - s.x[j]);
    }
    for (const Index b : s.boundary(i)) crowding += s.psi[b] * push(s.x[i] - s.x_boundary[b]);
    const Real share = std::max<Real>(1 - exposure / s.rest_density / widest_exposure, 0);
    shift_velocity.set(i, -share * diffusivity / s.rest_density * crowding);
  }

  template <class Tile>
  void simd(Tile& tile) const {
    using Floats = typename Tile::Floats;
    const auto deficit = [&](const auto& source) {
      return max(surface_fill - source.load(density) / tile.rest_density, tile.zero());
    };
    const auto fluid = tile.stage([&](const auto& block) {
      return typename Tile::Record{block.load(tile.x), deficit(block)};
    });
    const auto boundary = tile.stage_boundary();
    tile.with_kernel([&](const auto& kernel) {
      const Floats per_value = 1.0F / kernel.value(kernel.q(Floats(spacing * spacing)));
      const auto stiffening = [&](Floats value) {
        const Floats square = (value * per_value) * (value * per_value);
        return 1.0F + 0.2F * (square * square);
      };
      const float to_share = tile.mass * kernel.value_scale / (tile.rest_density * widest_exposure);
      tile.for_each_slice([&](const auto& slice) {
        const auto x_i = slice.load(tile.x);
        Floats exposure = deficit(slice) * kernel.value(tile.zero());
        auto sum = tile.zero_vector();
        slice.for_each_fluid([&](const auto& row) {
          const auto [x_j, deficit_j] = row[fluid];
          const auto x_ij = x_i - x_j;
          const Floats value = kernel.value(kernel.q(dot(x_ij, x_ij)));
          sum += (row.load(tile.gradients.weights) * stiffening(value)) * x_ij;
          exposure += deficit_j * value;
        });
        slice.for_each_boundary([&](const auto& row) {
          const auto [x_b, psi] = row[boundary];
          const auto x_ib = x_i - x_b;
          const Floats q = kernel.q(dot(x_ib, x_ib));
          sum += (psi * kernel.gradient_scale * kernel.gradient(q) * stiffening(kernel.value(q))) *
                 x_ib;
        });
        const Floats share = max(1.0F - to_share * exposure, tile.zero());
        slice.store(shift_velocity, (-diffusivity / tile.rest_density * share) * sum);
      });
    });
  }
};

}  // namespace sphbench
