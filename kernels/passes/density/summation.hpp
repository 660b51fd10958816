#pragma once

#include <algorithm>

#include "kernels/passes/signature.hpp"

namespace sphbench {

/// The density sum. Tallies the compression. It must be the first pass after each search, because
/// its SIMD form also fills the gradient cache.
template <class Real>
struct Density {
  Real* density;

  auto result() const { return PassResult{"density", density}; }
  auto neighbour_fields() const { return std::tuple(); }

  // Becker (4), with the boundary term of Ihmsen (14).
  template <class Pairs>
  Real reference(const Pairs& s, Index i) const {
    Real rho = s.mass * s.w(Real{0});
    for (const Index j : s.fluid(i)) rho += s.mass * s.w(s.x[i] - s.x[j]);
    for (const Index b : s.boundary(i)) rho += s.psi[b] * s.w(s.x[i] - s.x_boundary[b]);
    density[i] = rho;
    return std::max<Real>(rho / s.rest_density - 1, 0);
  }

  template <class Tile>
  void simd(Tile& tile) const {
    using Floats = typename Tile::Floats;
    const auto fluid = tile.stage(tile.x);
    const auto boundary = tile.stage_boundary();
    tile.with_kernel([&](const auto& kernel) {
      const float weight_scale = tile.mass * kernel.gradient_scale;
      tile.for_each_slice([&](const auto& slice) {
        const auto x_i = slice.load(tile.x);
        Floats shapes = kernel.value(tile.zero());
        Floats squares = tile.zero();
        auto gradient = tile.zero_vector();
        slice.for_each_fluid([&](const auto& row) {
          const auto x_ij = x_i - row[fluid].vector;
          const Floats r_squared = dot(x_ij, x_ij);
          const Floats q = kernel.q(r_squared);
          const Floats weight = weight_scale * kernel.gradient(q);
          row.store(tile.gradients.weights, weight);
          shapes += kernel.value(q);
          gradient += weight * x_ij;
          squares += weight * weight * r_squared;
        });
        Floats masses = tile.mass * shapes;
        slice.for_each_boundary([&](const auto& row) {
          const auto [x_b, psi] = row[boundary];
          const auto x_ib = x_i - x_b;
          const Floats q = kernel.q(dot(x_ib, x_ib));
          masses += psi * kernel.value(q);
          gradient += (psi * kernel.gradient_scale * kernel.gradient(q)) * x_ib;
        });
        const Floats rho = kernel.value_scale * masses;
        slice.store(density, rho);
        slice.store(tile.gradients.sum, gradient);
        slice.store(tile.gradients.sum_of_squares, squares);
        tile.tally_compression(slice, rho - tile.rest_density);
      });
    });
  }
};

}  // namespace sphbench
