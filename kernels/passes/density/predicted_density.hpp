#pragma once

#include <algorithm>

#include "kernels/passes/signature.hpp"

namespace sphbench {

/// The density sum at predicted positions, over the present neighbours. Tallies the compression.
template <class Real>
struct PredictedDensity {
  Vectors<const Real> predicted_position;
  Real* predicted_density;

  auto result() const { return PassResult{"predicted-density", predicted_density}; }
  auto neighbour_fields() const { return std::tuple(predicted_position); }
  static constexpr bool tallies_compression = true;

  // Solenthaler algorithm 2, line 16, and Ihmsen (18).
  template <class Pairs>
  Real reference(const Pairs& s, Index i) const {
    const Vec3<Real> x_i = predicted_position[i];
    Real rho = s.mass * s.w(Real{0});
    for (const Index j : s.fluid(i)) rho += s.mass * s.w(x_i - predicted_position[j]);
    for (const Index b : s.boundary(i)) rho += s.psi[b] * s.w(x_i - s.x_boundary[b]);
    predicted_density[i] = rho;
    return std::max<Real>(rho / s.rest_density - 1, 0);
  }

  template <class Tile>
  void simd(Tile& tile) const {
    const auto fluid = tile.stage(predicted_position);
    const auto boundary = tile.stage_boundary();
    tile.with_kernel([&](const auto& kernel) {
      tile.for_each_slice([&](const auto& slice) {
        const auto x_i = slice.load(predicted_position);
        const auto q_at = [&](const auto& x_j) { return kernel.q(dot(x_i - x_j, x_i - x_j)); };
        auto shapes = kernel.value(tile.zero());
        slice.template for_each_fluid_in_stages<typename Tile::Floats>(
            [&](const auto& row, auto& q) { q = q_at(row[fluid].vector); },
            [&](const auto& /*row*/, const auto& q) { shapes += kernel.value(q); });
        auto masses = tile.mass * shapes;
        slice.for_each_boundary([&](const auto& row) {
          const auto [x_b, psi] = row[boundary];
          masses += psi * kernel.value(q_at(x_b));
        });
        const auto rho = kernel.value_scale * masses;
        slice.store(predicted_density, rho);
        tile.tally_compression(slice, rho - tile.rest_density);
      });
    });
  }
};

}  // namespace sphbench
