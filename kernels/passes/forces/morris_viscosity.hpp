#pragma once

#include "kernels/passes/signature.hpp"

namespace sphbench {

/// The laminar viscosity of Morris, Fox and Zhu. Unlike the central forms it also brakes a pair
/// that slides past, so it keeps linear but not angular momentum. Adds to `acceleration`.
template <class Real>
struct MorrisViscosity {
  Vectors<const Real> velocity;
  const Real* density;
  /// Kinematic viscosity, m^2/s.
  Real nu;
  Vectors<Real> acceleration;

  auto result() const { return PassResult{"non-pressure-acceleration", acceleration}; }
  auto neighbour_fields() const { return std::tuple(velocity, density); }

  // Morris, Fox and Zhu 1997, with mu = rho nu. Their guard of 0.01 h^2 in the denominator is left
  // out: it takes 1% off the viscosity at any resolution, and W' / r needs none.
  template <class Pairs>
  void reference(const Pairs& s, Index i) const {
    Vec3<Real> a;
    for (const Index j : s.fluid(i)) {
      const Vec3<Real> x_ij = s.x[i] - s.x[j];
      const Real mu_sum = nu * density[i] + nu * density[j];
      a += s.mass * mu_sum / (density[i] * density[j]) * s.slope_over_r(x_ij) *
           (velocity[i] - velocity[j]);
    }
    acceleration.add(i, a);
  }

  template <class Tile>
  void simd(Tile& tile) const {
    using Floats = typename Tile::Floats;
    const auto velocities = tile.stage([&](const auto& block) {
      return typename Tile::Record{block.load(velocity), 1.0F / block.load(density)};
    });
    tile.for_each_slice([&](const auto& slice) {
      const auto v_i = slice.load(velocity);
      const Floats inverse_rho_i = 1.0F / slice.load(density);
      auto sum = tile.zero_vector();
      slice.for_each_fluid([&](const auto& row) {
        const auto [v_j, inverse_rho_j] = row[velocities];
        const Floats weight = row.load(tile.gradients.weights);
        sum += (weight * (inverse_rho_i + inverse_rho_j)) * (v_i - v_j);
      });
      slice.add(acceleration, Floats(nu) * sum);
    });
  }
};

}  // namespace sphbench
