#pragma once

// ISPH's linear system. (A p)_i is rho_0 dt^2 times Shao and Lo's Laplacian, sum c_ij (p_i - p_j),
// plus an edge term. The Laplacian sees no effect of a uniform pressure, but where neighbours are
// one-sided such a pressure does move the particle. The edge term is the density change from that
// move; it vanishes inside the fluid and at a wall in balance. Without it, pressure at the surface
// and at walls overshoots, and runs blow up.

#include "kernels/passes/pressure/relaxation.hpp"
#include "kernels/passes/signature.hpp"

namespace sphbench {

namespace detail {

// Ihmsen (17).
template <class Pairs, class Real>
Real laplacian_coefficient(const Pairs& s, const Real* density, Index i, Index j) {
  const Vec3<Real> x_ij = s.x[i] - s.x[j];
  const Real epsilon = s.support / 10;
  const Real rho_sum = density[i] + density[j];
  return s.mass * 8 / (rho_sum * rho_sum) * dot(x_ij, s.grad_w(x_ij)) /
         (dot(x_ij, x_ij) + epsilon * epsilon);
}

}  // namespace detail

/// Must run before IsphJacobi, because its SIMD form also stores each c_ij.
template <class Real>
struct IsphDiagonal {
  static constexpr bool stores_coefficients = true;
  const Real* density;
  Real dt;
  Real* diagonal;
  /// 0 leaves the Laplacian as printed.
  Real edge = 1;
  /// Such walls answer a uniform pressure twice as hard.
  bool walls_have_pressure = false;
  /// Stores each c_ij in place of its pair's weight. Until the next Density pass, only IsphJacobi
  /// may then run.
  bool overwrites_weights = false;

  auto result() const { return PassResult{"a_ii", diagonal}; }
  auto neighbour_fields() const { return std::tuple(density); }

  template <class Pairs>
  void reference(const Pairs& s, Index i) const {
    Real sum = 0;
    Vec3<Real> push;  // The force of a uniform pressure, without its factor -m p / rho^2.
    for (const Index j : s.fluid(i)) {
      sum += detail::laplacian_coefficient(s, density, i, j);
      push += 2 * s.mass * s.grad_w(s.x[i] - s.x[j]);
    }
    for (const Index b : s.boundary(i))
      push += (walls_have_pressure ? 2 : 1) * s.psi[b] * s.grad_w(s.x[i] - s.x_boundary[b]);
    diagonal[i] =
        dt * dt * (s.rest_density * sum - edge * dot(push, push) / (density[i] * density[i]));
  }

  template <class Tile>
  void simd(Tile& tile) const {
    const auto fluid = tile.stage(tile.x, density);
    const float scale = 8 * tile.rest_density * dt * dt;
    const float softening = 0.01F * tile.support * tile.support;
    tile.for_each_slice([&](const auto& slice) {
      const auto x_i = slice.load(tile.x);
      const auto rho_i = slice.load(density);
      auto sum = tile.zero();
      auto push = slice.load(tile.gradients.sum);
      slice.for_each_fluid([&](const auto& row) {
        const auto [x_j, rho_j] = row[fluid];
        const auto r_squared = dot(x_i - x_j, x_i - x_j);
        const auto weight = row.load(tile.gradients.weights);
        const auto c = scale * weight * r_squared /
                       ((rho_i + rho_j) * (rho_i + rho_j) * (r_squared + softening));
        row.store(tile.coefficients, c);
        sum += c;
        push += weight * (x_i - x_j);
      });
      if (walls_have_pressure)
        push = slice.load(tile.gradients.sum) + slice.load(tile.gradients.sum);
      const auto step = dt / rho_i;
      slice.store(diagonal, sum - edge * step * step * dot(push, push));
    });
  }
};

/// One relaxed Jacobi sweep. Tallies the compression that the system estimates.
template <class Real>
struct IsphJacobi {
  static constexpr bool reads_only_coefficients = true;
  const Real* density;
  Real dt;
  Relaxation<Real> relaxation;

  auto result() const { return PassResult{"pressure", relaxation.next_pressure}; }
  auto neighbour_fields() const { return std::tuple(density, relaxation.pressure); }
  static constexpr bool tallies_compression = true;

  // Ihmsen (19), times rho_0 dt^2.
  template <class Pairs>
  Real reference(const Pairs& s, Index i) const {
    const Real* p = relaxation.pressure;
    Real a_p = relaxation.diagonal[i] * p[i];
    for (const Index j : s.fluid(i)) {
      a_p -= s.rest_density * dt * dt * detail::laplacian_coefficient(s, density, i, j) * p[j];
    }
    return relaxation.reference(i, a_p, s.rest_density);
  }

  template <class Tile>
  void simd(Tile& tile) const {
    const auto pressures = tile.stage([&](const auto& block) {
      return typename Tile::Record{tile.zero_vector(), block.load(relaxation.pressure)};
    });
    tile.for_each_slice([&](const auto& slice) {
      const auto own = slice.load(relaxation.diagonal) * slice.load(relaxation.pressure);
      relaxation.simd(tile, slice, own - slice.weighted_sum(tile.coefficients, pressures).scalar);
    });
  }
};

}  // namespace sphbench
