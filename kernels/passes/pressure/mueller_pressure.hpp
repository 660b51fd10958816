#pragma once

#include "kernels/passes/signature.hpp"

namespace sphbench {

/// Mueller's pressure force per unit mass. It is about half the symmetric force.
template <class Real>
struct MuellerPressure {
  const Real* pressure;
  const Real* density;
  Vectors<Real> acceleration;

  auto result() const { return PassResult{"pressure-acceleration", acceleration}; }
  auto neighbour_fields() const { return std::tuple(pressure, density); }

  // Solenthaler (2.17) and (4.7), with half the boundary force of Ihmsen (15) to match.
  template <class Pairs>
  void reference(const Pairs& s, Index i) const {
    Vec3<Real> a;
    for (const Index j : s.fluid(i)) {
      const Real mean_pressure = (pressure[i] + pressure[j]) / 2;
      a -= s.mass / density[j] * mean_pressure / density[i] * s.grad_w(s.x[i] - s.x[j]);
    }
    for (const Index b : s.boundary(i)) {
      a -= s.psi[b] * pressure[i] / (2 * density[i] * density[i]) *
           s.grad_w(s.x[i] - s.x_boundary[b]);
    }
    acceleration.set(i, a);
  }

  // The cached sum holds fluid and walls together, so the fluid's share is taken out pair by pair.
  template <class Tile>
  void simd(Tile& tile) const {
    const auto positions = tile.stage(tile.x, pressure);
    const auto volumes = tile.stage([&](const auto& block) {
      return typename Tile::Record{tile.zero_vector(), 0.5F / block.load(density)};
    });
    tile.for_each_slice([&](const auto& slice) {
      const auto x_i = slice.load(tile.x);
      const auto p_i = slice.load(pressure);
      const auto inverse = 1.0F / slice.load(density);
      const auto own = 0.5F * p_i * inverse;
      auto sum = own * slice.load(tile.gradients.sum);
      slice.for_each_fluid([&](const auto& row) {
        const auto [x_j, p_j] = row[positions];
        const auto factor = (p_i + p_j) * row[volumes].scalar - own;
        sum += (row.load(tile.gradients.weights) * factor) * (x_i - x_j);
      });
      slice.store(acceleration, -inverse * sum);
    });
  }
};

}  // namespace sphbench
