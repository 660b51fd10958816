#pragma once

#include <algorithm>

#include "kernels/passes/signature.hpp"

namespace sphbench {

/// From the centre of mass of a particle's neighbourhood to the particle: near zero in the bulk,
/// and pointing outwards at a surface.
template <class Real>
struct SurfaceOffset {
  /// A neighbour counts fully until 1 - q^2 falls to one over this, at 89% of the support. A
  /// lattice has pairs exactly at the support, where rounding would otherwise decide the result.
  static constexpr int edge_steepness = 5;

  Vectors<Real> offset;

  auto result() const { return PassResult{"surface-offset", offset}; }
  auto neighbour_fields() const { return std::tuple(); }

  // Thesis (6.1), in which equal masses cancel. The sums include the particle itself.
  template <class Pairs>
  void reference(const Pairs& s, Index i) const {
    Vec3<Real> sum;
    Real count = 1;
    for (const Index j : s.fluid(i)) {
      const Vec3<Real> x_ij = s.x[i] - s.x[j];
      const Real q = length(x_ij) / s.support;
      const Real share = std::clamp<Real>(edge_steepness * (1 - q * q), 0, 1);
      sum += share * x_ij;
      count += share;
    }
    offset.set(i, sum / count);
  }

  template <class Tile>
  void simd(Tile& tile) const {
    using Floats = typename Tile::Floats;
    const auto fluid = tile.stage(tile.x);
    const float support_squared = tile.support * tile.support;
    const Floats full(support_squared / edge_steepness);
    tile.for_each_slice([&](const auto& slice) {
      const auto x_i = slice.load(tile.x);
      auto moment = tile.zero_vector();
      Floats total = full;
      slice.for_each_fluid([&](const auto& row) {
        const auto x_ij = x_i - row[fluid].vector;
        const Floats weight = min(max(support_squared - dot(x_ij, x_ij), tile.zero()), full);
        moment += weight * x_ij;
        total += weight;
      });
      slice.store(offset, (1.0F / total) * moment);
    });
  }
};

}  // namespace sphbench
