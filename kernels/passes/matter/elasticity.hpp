#pragma once

// Solenthaler 5.2. These passes run over bonds, which a particle keeps whatever comes near it. So
// every array here is in the order of the ids, and the neighbour lists go unused.

#include <algorithm>
#include <array>

#include "kernels/base/field.hpp"
#include "kernels/base/mat3.hpp"

namespace sphbench {

/// Bond k of particle i is entry k * stride + i. Entries past a particle's count have no weight.
template <class Real>
struct BondRows {
  const Index* count;
  std::size_t stride;
  const Index* other;
  /// To the other particle, in the shape at rest.
  Vectors<const Real> rest;
  /// -W'(r) / r at that distance.
  const Real* weight;
};

/// Four numbers for each particle side by side, so that one load fetches them.
template <class Real>
struct Quads {
  const Real* values;
  Vec3<Real> vector(std::size_t i) const {
    return {values[4 * i], values[4 * i + 1], values[4 * i + 2]};
  }
  Real scalar(std::size_t i) const { return values[4 * i + 3]; }
};

template <class Real>
struct DisplacementGradient {
  BondRows<Real> bonds;
  /// (position, body volume)
  Quads<Real> points;
  /// Its rows: the gradient of each component of the displacement.
  std::array<Vectors<Real>, 3> gradient;
  /// The largest squared ratio of a bond's length to its length at rest.
  Real* stretch;

  // Solenthaler (5.5) and (5.6).
  template <class Pairs>
  void reference(const Pairs& /*s*/, Index i) const {
    Mat3<Real> sum;
    Real longest = 0;
    for (Index k = 0; k < bonds.count[i]; ++k) {
      const std::size_t bond = k * bonds.stride + i;
      const Index j = bonds.other[bond];
      const Vec3<Real> rest = bonds.rest[bond];
      const Vec3<Real> now = points.vector(j) - points.vector(i);
      sum += outer(now - rest, points.scalar(j) * bonds.weight[bond] * rest);
      longest = std::max(longest, dot(now, now) / dot(rest, rest));
    }
    for (int row = 0; row < 3; ++row) gradient[static_cast<std::size_t>(row)].set(i, sum[row]);
    stretch[i] = longest;
  }

  template <class Tile>
  void simd(Tile& tile) const {
    tile.for_each_slice([&](const auto& slice) {
      const auto x_i = slice.own_record(points.values).vector;
      auto x = tile.zero_vector();
      auto y = x;
      auto z = x;
      auto longest = tile.zero();
      slice.for_each_bond(bonds, [&](const auto& rest, auto weight, const Index* others) {
        const auto [x_j, volume] = slice.records_at(points.values, others);
        const auto now = x_j - x_i;
        const auto shift = (volume * weight) * (now - rest);
        x += shift.x * rest;
        y += shift.y * rest;
        z += shift.z * rest;
        longest = select(weight > 0.0F, max(longest, dot(now, now) / dot(rest, rest)), longest);
      });
      slice.store(gradient[0], x);
      slice.store(gradient[1], y);
      slice.store(gradient[2], z);
      slice.store(stretch, longest);
    });
  }
};

template <class Real>
struct ElasticForce {
  BondRows<Real> bonds;
  /// (a row of (I + grad u) sigma, body volume)
  std::array<Quads<Real>, 3> stress;
  Vectors<Real> force;

  // Solenthaler (5.3) and (5.7): what each bond's other end exerts, less what this one exerts on
  // it.
  template <class Pairs>
  void reference(const Pairs& /*s*/, Index i) const {
    const auto tensor = [&](Index k) {
      return Mat3<Real>{stress[0].vector(k), stress[1].vector(k), stress[2].vector(k)};
    };
    Vec3<Real> sum;
    for (Index k = 0; k < bonds.count[i]; ++k) {
      const std::size_t bond = k * bonds.stride + i;
      const Index j = bonds.other[bond];
      const Vec3<Real> d_ij = stress[0].scalar(j) * bonds.weight[bond] * bonds.rest[bond];
      const Vec3<Real> d_ji = -stress[0].scalar(i) * bonds.weight[bond] * bonds.rest[bond];
      sum += stress[0].scalar(i) * (tensor(i) * d_ij) - stress[0].scalar(j) * (tensor(j) * d_ji);
    }
    force.set(i, sum);
  }

  template <class Tile>
  void simd(Tile& tile) const {
    tile.for_each_slice([&](const auto& slice) {
      auto levers = tile.zero_vector();
      auto sum = levers;
      slice.for_each_bond(bonds, [&](const auto& rest, auto weight, const Index* others) {
        const auto [row_x, volume] = slice.records_at(stress[0].values, others);
        const auto lever = (volume * weight) * rest;
        levers += lever;
        sum += {dot(row_x, lever), dot(slice.records_at(stress[1].values, others).vector, lever),
                dot(slice.records_at(stress[2].values, others).vector, lever)};
      });
      const auto [row_x, volume] = slice.own_record(stress[0].values);
      sum += {dot(row_x, levers), dot(slice.own_record(stress[1].values).vector, levers),
              dot(slice.own_record(stress[2].values).vector, levers)};
      slice.store(force, volume * sum);
    });
  }
};

/// Each bond pulls like a spring of no length. With a stress of minus its stiffness times the
/// deformation gradient, that leaves a force only against what the gradient does not explain: the
/// hourglass modes of Ganzenmueller 2015. Adds to `force`.
template <class Real>
struct BondPull {
  BondRows<Real> bonds;
  /// (position, stiffness times the squared volume)
  Quads<Real> points;
  Vectors<Real> force;

  template <class Pairs>
  void reference(const Pairs& /*s*/, Index i) const {
    Vec3<Real> sum;
    for (Index k = 0; k < bonds.count[i]; ++k) {
      const std::size_t bond = k * bonds.stride + i;
      const Index j = bonds.other[bond];
      sum += (points.scalar(i) + points.scalar(j)) * bonds.weight[bond] *
             (points.vector(j) - points.vector(i));
    }
    force.add(i, sum);
  }

  template <class Tile>
  void simd(Tile& tile) const {
    tile.for_each_slice([&](const auto& slice) {
      const auto own = slice.own_record(points.values);
      auto sum = tile.zero_vector();
      slice.for_each_bond(bonds, [&](const auto& /*rest*/, auto weight, const Index* others) {
        const auto [x_j, stiffness] = slice.records_at(points.values, others);
        sum += (weight * (own.scalar + stiffness)) * (x_j - own.vector);
      });
      slice.add(force, sum);
    });
  }
};

}  // namespace sphbench
