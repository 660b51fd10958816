#pragma once

// Several fluids, in the number-density form of Solenthaler's chapter 4. All particles have one
// volume, and particle i has `mass_ratio[i]` times the mass m of the conventions. The Density pass
// then gives m delta_i, and the one-fluid pressure passes give the force over m.

#include "kernels/passes/signature.hpp"

namespace sphbench {

/// Adds to `acceleration`.
template <class Real>
struct MixtureViscosity {
  Vectors<const Real> velocity;
  const Real* density;
  const Real* mass_ratio;
  /// Dynamic viscosity, Pa s.
  const Real* mu;
  Vectors<Real> acceleration;

  auto result() const { return PassResult{"non-pressure-acceleration", acceleration}; }
  auto neighbour_fields() const { return std::tuple(velocity, density, mu); }

  // Solenthaler (4.13).
  template <class Pairs>
  void reference(const Pairs& s, Index i) const {
    const auto delta = [&](Index k) { return density[k] / s.mass; };
    Vec3<Real> force;
    for (const Index j : s.fluid(i)) {
      const Real laplacian = s.viscous_kernel.laplacian(length(s.x[i] - s.x[j]));
      force += (mu[i] + mu[j]) / 2 / delta(j) * laplacian * (velocity[j] - velocity[i]);
    }
    acceleration.add(i, force / delta(i) / (mass_ratio[i] * s.mass));
  }

  template <class Tile>
  void simd(Tile& tile) const {
    const auto kernel = tile.viscous_kernel();
    const auto positions = tile.stage(tile.x, mu);
    const auto velocities = tile.stage([&](const auto& block) {
      return typename Tile::Record{block.load(velocity), 1.0F / block.load(density)};
    });
    tile.for_each_slice([&](const auto& slice) {
      const auto x_i = slice.load(tile.x);
      const auto v_i = slice.load(velocity);
      const auto mu_i = slice.load(mu);
      auto sum = tile.zero_vector();
      slice.for_each_fluid([&](const auto& row) {
        const auto [x_j, mu_j] = row[positions];
        const auto [v_j, inverse] = row[velocities];
        const auto shape = kernel.laplacian(kernel.q(dot(x_i - x_j, x_i - x_j)));
        sum += (shape * (mu_i + mu_j) * inverse) * (v_j - v_i);
      });
      const auto inertia = slice.load(density) * slice.load(mass_ratio);
      slice.add(acceleration, (0.5F * tile.mass * kernel.gradient_scale / inertia) * sum);
    });
  }
};

/// IISPH's a_ii, where a lighter particle gives way further.
template <class Real>
struct MixtureDiagonal {
  const Real* density;
  const Real* mass_ratio;
  Real dt;
  Real* diagonal;

  auto result() const { return PassResult{"a_ii", diagonal}; }
  auto neighbour_fields() const { return std::tuple(mass_ratio); }

  // Ihmsen (12), with the force of Solenthaler (4.12).
  template <class Pairs>
  void reference(const Pairs& s, Index i) const {
    Vec3<Real> own;
    Real others = 0;
    for (const Index j : s.fluid(i)) {
      const Vec3<Real> gradient = s.mass * s.grad_w(s.x[i] - s.x[j]);
      own += gradient;
      others += dot(gradient, gradient) / mass_ratio[j];
    }
    for (const Index b : s.boundary(i)) own += s.psi[b] * s.grad_w(s.x[i] - s.x_boundary[b]);
    diagonal[i] = -dt * dt / (density[i] * density[i]) * (dot(own, own) / mass_ratio[i] + others);
  }

  template <class Tile>
  void simd(Tile& tile) const {
    const auto fluid = tile.stage([&](const auto& block) {
      return typename Tile::Record{block.load(tile.x), 1.0F / block.load(mass_ratio)};
    });
    tile.for_each_slice([&](const auto& slice) {
      const auto x_i = slice.load(tile.x);
      const auto own = slice.load(tile.gradients.sum);
      auto sum = dot(own, own) / slice.load(mass_ratio);
      slice.for_each_fluid([&](const auto& row) {
        const auto [x_j, lightness] = row[fluid];
        const auto gradient = row.load(tile.gradients.weights) * (x_i - x_j);
        sum += lightness * dot(gradient, gradient);
      });
      const auto step = dt / slice.load(density);
      slice.store(diagonal, -(step * step) * sum);
    });
  }
};

}  // namespace sphbench
