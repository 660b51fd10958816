#pragma once

// A solid's particles are among the fluid's, so the fluid's pressure would stiffen it. These passes
// find what a body's own particles add to its density and its pressure force, to be taken out
// again.

#include "kernels/passes/signature.hpp"

namespace sphbench {

/// Two particles are kin if they are of one solid body, and were near each other when it took its
/// shape. Parts that were further apart still collide.
template <class Real>
struct Kinship {
  /// In supports. Kin that were further apart could meet only at a third of their distance less.
  static constexpr float reach = 1.5F;

  /// From 1, or 0 for liquid.
  const Real* body;
  Vectors<const Real> first_position;

  bool joins(Index i, Index j, Real support) const {
    const Vec3<Real> apart = first_position[i] - first_position[j];
    return body[i] > 0 && body[i] == body[j] &&
           dot(apart, apart) < reach * reach * support * support;
  }

  /// Calls visit(row, whether each lane's pair is kin).
  template <class Slice, class Staged, class Visit>
  void for_each_row(const Slice& slice, Staged staged, float support, const Visit& visit) const {
    const auto own = slice.load(body);
    if (!any(own > 0.0F)) return;
    const auto first = slice.load(first_position);
    const float limit = (reach * support) * (reach * support);
    slice.for_each_fluid([&](const auto& row) {
      const auto [other_first, other] = row[staged];
      const auto apart = first - other_first;
      visit(row, (own > 0.0F) & (own == other) & (dot(apart, apart) < limit));
    });
  }
};

/// The part of the density sum that comes from kin.
template <class Real>
struct KinDensity {
  Kinship<Real> kin;
  Real* density;

  auto result() const { return PassResult{"kin-density", density}; }
  auto neighbour_fields() const { return std::tuple(kin.body, kin.first_position); }

  template <class Pairs>
  void reference(const Pairs& s, Index i) const {
    Real sum = 0;
    for (const Index j : s.fluid(i)) {
      if (kin.joins(i, j, s.support)) sum += s.mass * s.w(s.x[i] - s.x[j]);
    }
    density[i] = sum;
  }

  template <class Tile>
  void simd(Tile& tile) const {
    const auto fluid = tile.stage(tile.x);
    const auto bodies = tile.stage(kin.first_position, kin.body);
    tile.with_kernel([&](const auto& kernel) {
      tile.for_each_slice([&](const auto& slice) {
        const auto x_i = slice.load(tile.x);
        auto sum = tile.zero();
        kin.for_each_row(slice, bodies, tile.support, [&](const auto& row, auto is_kin) {
          const auto x_ij = x_i - row[fluid].vector;
          sum += select(is_kin, kernel.value(kernel.q(dot(x_ij, x_ij))), tile.zero());
        });
        slice.store(density, (tile.mass * kernel.value_scale) * sum);
      });
    });
  }
};

/// Takes the symmetric pressure force between kin out of `acceleration`.
template <class Real>
struct KinPressure {
  Kinship<Real> kin;
  const Real* pressure;
  const Real* density;
  const Real* mass_ratio;
  Vectors<Real> acceleration;

  auto result() const { return PassResult{"pressure-acceleration", acceleration}; }
  auto neighbour_fields() const {
    return std::tuple(kin.body, kin.first_position, pressure, density);
  }

  template <class Pairs>
  void reference(const Pairs& s, Index i) const {
    const auto k = [&](Index j) { return pressure[j] / (density[j] * density[j]); };
    Vec3<Real> a;
    for (const Index j : s.fluid(i)) {
      if (kin.joins(i, j, s.support)) a += s.mass * (k(i) + k(j)) * s.grad_w(s.x[i] - s.x[j]);
    }
    acceleration.add(i, a / mass_ratio[i]);
  }

  template <class Tile>
  void simd(Tile& tile) const {
    const auto k_of = [&](const auto& source) {
      const auto rho = source.load(density);
      return source.load(pressure) / (rho * rho);
    };
    const auto fluid = tile.stage([&](const auto& block) {
      return typename Tile::Record{block.load(tile.x), k_of(block)};
    });
    const auto bodies = tile.stage(kin.first_position, kin.body);
    tile.for_each_slice([&](const auto& slice) {
      const auto x_i = slice.load(tile.x);
      const auto k_i = k_of(slice);
      auto sum = tile.zero_vector();
      kin.for_each_row(slice, bodies, tile.support, [&](const auto& row, auto is_kin) {
        const auto [x_j, k_j] = row[fluid];
        sum += select(is_kin, row.load(tile.gradients.weights) * (k_i + k_j), tile.zero()) *
               (x_i - x_j);
      });
      slice.add(acceleration, (1.0F / slice.load(mass_ratio)) * sum);
    });
  }
};

}  // namespace sphbench
