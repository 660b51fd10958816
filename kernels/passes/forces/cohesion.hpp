#pragma once

#include <algorithm>

#include "kernels/passes/signature.hpp"

namespace sphbench {

/// Surface tension as attraction between particles. Adds to `acceleration`.
template <class Real>
struct Cohesion {
  Real kappa;
  /// W is held at W(core) for closer pairs.
  Real core;
  Vectors<Real> acceleration;

  auto result() const { return PassResult{"non-pressure-acceleration", acceleration}; }
  auto neighbour_fields() const { return std::tuple(); }

  // Becker (16), which has no core.
  template <class Pairs>
  void reference(const Pairs& s, Index i) const {
    Vec3<Real> a;
    for (const Index j : s.fluid(i)) {
      const Vec3<Real> x_ij = s.x[i] - s.x[j];
      a -= kappa * s.w(std::max(length(x_ij), core)) * x_ij;
    }
    acceleration.add(i, a);
  }

  template <class Tile>
  void simd(Tile& tile) const {
    using Floats = typename Tile::Floats;
    const auto fluid = tile.stage(tile.x);
    const Floats closest_squared(core * core);
    tile.with_kernel([&](const auto& kernel) {
      tile.for_each_slice([&](const auto& slice) {
        const auto x_i = slice.load(tile.x);
        auto sum = tile.zero_vector();
        slice.for_each_fluid([&](const auto& row) {
          const auto x_ji = row[fluid].vector - x_i;
          sum += kernel.value(kernel.q(max(dot(x_ji, x_ji), closest_squared))) * x_ji;
        });
        slice.add(acceleration, Floats(kappa * kernel.value_scale) * sum);
      });
    });
  }
};

}  // namespace sphbench
