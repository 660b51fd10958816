#pragma once

#include <algorithm>

#include "kernels/passes/density/kernel_sums.hpp"
#include "kernels/passes/signature.hpp"

namespace sphbench {

/// The density sum. Tallies the compression. It must be the first pass after each search, because
/// its SIMD form also fills the gradient cache.
template <class Real>
struct Density {
  static constexpr bool fills_gradient_cache = true;

  Real* density;

  auto result() const { return PassResult{"density", density}; }
  auto neighbour_fields() const { return std::tuple(); }
  static constexpr bool tallies_compression = true;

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
      tile.for_each_slice([&](const auto& slice) {
        Floats squares = tile.zero();
        const auto add_square = [&](Floats weight, Floats q) {
          squares += (weight * q) * (weight * q);
        };
        slice.store(density,
                    detail::sum_kernels(tile, kernel, slice, fluid, boundary, add_square).density);
        slice.store(tile.gradients.sum_of_squares, tile.support * tile.support * squares);
      });
    });
  }
};

}  // namespace sphbench
