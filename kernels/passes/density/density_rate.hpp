#pragma once

// The continuity equation's right side, sum m (u_i - u_j) . grad W, for a field u of velocities or
// accelerations. Walls stand still.

#include "kernels/base/field.hpp"

namespace sphbench::detail {

// Ihmsen (3), with the boundary term of (14).
template <class Pairs, class Real>
Real density_rate(const Pairs& s, Vectors<const Real> u, Index i) {
  Real rate = 0;
  for (const Index j : s.fluid(i)) rate += s.mass * dot(u[i] - u[j], s.grad_w(s.x[i] - s.x[j]));
  for (const Index b : s.boundary(i)) {
    rate += s.psi[b] * dot(u[i], s.grad_w(s.x[i] - s.x_boundary[b]));
  }
  return rate;
}

/// Calls use(slice, rate) for each slice.
/// sum w u_j . (x_i - x_j) = x_i . sum w u_j - sum w (u_j . x_j).
template <class Tile, class Use>
void for_each_density_rate(Tile& tile, Vectors<const float> u, const Use& use) {
  const auto moments = tile.stage([&](const auto& block) {
    const auto u_j = block.load(u);
    return typename Tile::Record{u_j, dot(u_j, tile.local_position(block))};
  });
  tile.for_each_slice([&](const auto& slice) {
    const auto [sum_u, sum_u_x] = slice.weighted_sum(tile.gradients.weights, moments);
    use(slice, sum_u_x - dot(sum_u, tile.local_position(slice)) +
                   dot(slice.load(u), slice.load(tile.gradients.sum)));
  });
}

}  // namespace sphbench::detail
