#pragma once

// Passes over boundary neighbours alone.

#include <algorithm>

#include "kernels/conventions.hpp"
#include "kernels/passes/signature.hpp"

namespace sphbench {

/// The sum of psi grad W over one body's boundary particles. Pair forces act along the line between
/// the pair, so this one vector gives the body's force and torque, and what its motion compresses.
/// Adds to `body_gradient`.
template <class Real>
struct BodyGradient {
  /// For each boundary particle.
  const Real* owner;
  Real body;
  Vectors<Real> body_gradient;

  auto result() const { return PassResult{"body-gradient", body_gradient}; }
  auto neighbour_fields() const { return std::tuple(); }

  // The boundary sum of Ihmsen (14) and (15).
  template <class Pairs>
  void reference(const Pairs& s, Index i) const {
    Vec3<Real> sum;
    for (const Index b : s.boundary(i)) {
      if (owner[b] == body) sum += s.psi[b] * s.grad_w(s.x[i] - s.x_boundary[b]);
    }
    body_gradient.add(i, sum);
  }

  template <class Tile>
  void simd(Tile& tile) const {
    const auto boundary = tile.stage_boundary([&](const auto& block, auto psi) {
      return select(block.load(owner) == body, psi, tile.zero());
    });
    tile.with_kernel([&](const auto& kernel) {
      tile.for_each_slice([&](const auto& slice) {
        auto sum = tile.zero_vector();
        if (!slice.has_boundary()) return;
        const auto x_i = slice.load(tile.x);
        slice.for_each_boundary([&](const auto& row) {
          const auto [x_b, psi] = row[boundary];
          const auto x_ib = x_i - x_b;
          sum += (psi * kernel.gradient_scale * kernel.gradient(kernel.q(dot(x_ib, x_ib)))) * x_ib;
        });
        slice.add(body_gradient, sum);
      });
    });
  }
};

/// Monaghan's repulsion from boundary particles as heavy as the fluid's. Adds to `acceleration`.
template <class Real>
struct WallPenalty {
  Real sound_speed;
  Vectors<Real> acceleration;

  auto result() const { return PassResult{"non-pressure-acceleration", acceleration}; }
  auto neighbour_fields() const { return std::tuple(); }

  // Becker (19) and (20). His h is half the support.
  template <class Pairs>
  void reference(const Pairs& s, Index i) const {
    Vec3<Real> a;
    for (const Index b : s.boundary(i)) {
      const Vec3<Real> x_ib = s.x[i] - s.x_boundary[b];
      const Real r = length(x_ib);
      if (r <= static_cast<Real>(coincident_fraction) * s.support) continue;
      const Real q = r / (s.support / 2);
      Real shape = (2 - q) * (2 - q) / 2;
      if (q < 1) shape = 2 * q - 3 * q * q / 2;
      if (3 * q < 2) shape = Real{2} / 3;
      const Real gamma = sound_speed * sound_speed / 50 / r * shape;
      a += gamma / 2 / r * x_ib;
    }
    acceleration.add(i, a);
  }

  template <class Tile>
  void simd(Tile& tile) const {
    using Floats = typename Tile::Floats;
    const auto boundary = tile.stage_boundary();
    const float to_q = 2 / tile.support;
    tile.for_each_slice([&](const auto& slice) {
      if (!slice.has_boundary()) return;
      const auto x_i = slice.load(tile.x);
      auto sum = tile.zero_vector();
      slice.for_each_boundary([&](const auto& row) {
        const auto x_ib = x_i - row[boundary].vector;
        const Floats r_squared = dot(x_ib, x_ib);
        const Floats q = sqrt(r_squared) * to_q;
        const Floats inner = max(q, Floats(2.0F / 3));
        const Floats rest = max(2.0F - q, tile.zero());
        const Floats shape = select(q < 1.0F, inner * (2.0F - 1.5F * inner), 0.5F * rest * rest);
        sum += select(q > static_cast<float>(2 * coincident_fraction), shape / r_squared,
                      tile.zero()) *
               x_ib;
      });
      slice.add(acceleration, Floats(0.01F * sound_speed * sound_speed) * sum);
    });
  }
};

/// How far to push a particle that has come closer than `reach` to boundary particles: the mean of
/// the pushes that would clear each one, weighted by nearness. Adds to `displacement`.
template <class Real>
struct WallCorrection {
  Real reach;
  Vectors<Real> displacement;

  auto result() const { return PassResult{"displacement", displacement}; }
  auto neighbour_fields() const { return std::tuple(); }

  // The position correction of Ihmsen et al. 2010, which is Nie's baseline.
  template <class Pairs>
  void reference(const Pairs& s, Index i) const {
    Vec3<Real> sum;
    Real weights = 0;
    for (const Index b : s.boundary(i)) {
      const Vec3<Real> x_ib = s.x[i] - s.x_boundary[b];
      const Real r = length(x_ib);
      if (r >= reach || r == 0) continue;
      const Real weight = (reach - r) / reach;
      sum += weight * (reach - r) / r * x_ib;
      weights += weight;
    }
    displacement.add(i, weights > 0 ? sum / weights : sum);
  }

  template <class Tile>
  void simd(Tile& tile) const {
    using Floats = typename Tile::Floats;
    const auto boundary = tile.stage_boundary();
    tile.for_each_slice([&](const auto& slice) {
      auto sum = tile.zero_vector();
      if (!slice.has_boundary()) return;
      const auto x_i = slice.load(tile.x);
      Floats depths(1e-30F);
      slice.for_each_boundary([&](const auto& row) {
        const auto x_ib = x_i - row[boundary].vector;
        if (!any(dot(x_ib, x_ib) < reach * reach)) return;
        const Floats r = sqrt(dot(x_ib, x_ib));
        const Floats depth = select(r > 0.0F, max(reach - r, tile.zero()), tile.zero());
        sum += (depth * depth / (r + 1e-30F)) * x_ib;
        depths += depth;
      });
      slice.add(displacement, (1.0F / depths) * sum);
    });
  }
};

}  // namespace sphbench
