#pragma once

#include "kernels/passes/signature.hpp"

namespace sphbench {

/// The rate at which each particle's temperature changes, with the Laplacian of Mueller's viscosity
/// kernel. All matter holds the same heat for each kilogram and degree.
template <class Real>
struct HeatDiffusion {
  const Real* temperature;
  const Real* density;
  /// In m^2/s, for a particle of the conventions' mass.
  Real diffusion;
  Real* warming;

  auto result() const { return PassResult{"warming", warming}; }
  auto neighbour_fields() const { return std::tuple(temperature, density); }

  // Solenthaler (5.12), with the pair's mean density for rho_j, so that heat is conserved.
  template <class Pairs>
  void reference(const Pairs& s, Index i) const {
    Real sum = 0;
    for (const Index j : s.fluid(i)) {
      const Real rho = (density[i] + density[j]) / 2;
      sum += s.mass * (temperature[j] - temperature[i]) / rho *
             s.viscous_kernel.laplacian(length(s.x[i] - s.x[j]));
    }
    warming[i] = diffusion * sum;
  }

  template <class Tile>
  void simd(Tile& tile) const {
    const auto kernel = tile.viscous_kernel();
    const auto positions = tile.stage(tile.x, density);
    const auto temperatures = tile.stage(tile.x, temperature);
    tile.for_each_slice([&](const auto& slice) {
      const auto x_i = slice.load(tile.x);
      const auto rho_i = slice.load(density);
      const auto t_i = slice.load(temperature);
      auto sum = tile.zero();
      slice.for_each_fluid([&](const auto& row) {
        const auto [x_j, rho_j] = row[positions];
        const auto shape = kernel.laplacian(kernel.q(dot(x_i - x_j, x_i - x_j)));
        sum += shape * (row[temperatures].scalar - t_i) / (rho_i + rho_j);
      });
      slice.store(warming, (2 * diffusion * tile.mass * kernel.gradient_scale) * sum);
    });
  }
};

}  // namespace sphbench
