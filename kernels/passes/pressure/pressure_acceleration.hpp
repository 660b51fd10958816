#pragma once

#include "kernels/passes/signature.hpp"

namespace sphbench {

/// The symmetric pressure force per unit mass. It is also the first pass of an IISPH iteration:
/// times dt^2 it is d_ii p_i + sum d_ij p_j of Ihmsen (9).
template <class Real>
struct PressureAcceleration {
  const Real* pressure;
  const Real* density;
  Vectors<Real> acceleration;

  auto result() const { return PassResult{"pressure-acceleration", acceleration}; }
  auto neighbour_fields() const { return std::tuple(pressure, density); }

  // Becker (6) and Ihmsen (2), with the boundary force of Ihmsen (15).
  template <class Pairs>
  void reference(const Pairs& s, Index i) const {
    const Real own = pressure[i] / (density[i] * density[i]);
    Vec3<Real> a;
    for (const Index j : s.fluid(i)) {
      const Real other = pressure[j] / (density[j] * density[j]);
      a -= s.mass * (own + other) * s.grad_w(s.x[i] - s.x[j]);
    }
    for (const Index b : s.boundary(i)) a -= s.psi[b] * own * s.grad_w(s.x[i] - s.x_boundary[b]);
    acceleration.set(i, a);
  }

  // With k = p / rho^2: sum w k_j (x_i - x_j) = x_i sum w k_j - sum w k_j x_j.
  template <class Tile>
  void simd(Tile& tile) const {
    const auto k_of = [&](const auto& source) {
      const auto rho = source.load(density);
      return source.load(pressure) / (rho * rho);
    };
    const auto moments = tile.stage([&](const auto& block) {
      const auto k = k_of(block);
      return typename Tile::Record{k * tile.local_position(block), k};
    });
    tile.for_each_slice([&](const auto& slice) {
      const auto [sum_k_x, sum_k] = slice.weighted_sum(tile.gradients.weights, moments);
      slice.store(acceleration, sum_k_x - sum_k * tile.local_position(slice) -
                                    k_of(slice) * slice.load(tile.gradients.sum));
    });
  }
};

}  // namespace sphbench
