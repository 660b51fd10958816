#pragma once

// Hu and Adams' surface tension, as Becker states it in section 3.3: the divergence of a stress
// that the gradient of a colour field defines.

#include <cmath>

#include "kernels/passes/signature.hpp"

namespace sphbench {

/// The gradient of a colour that is 1 in the fluid. It points inwards at a free surface.
template <class Real>
struct ColourGradient {
  const Real* density;
  Vectors<Real> colour_gradient;

  auto result() const { return PassResult{"colour-gradient", colour_gradient}; }
  auto neighbour_fields() const { return std::tuple(density); }

  // The gradient of Becker (12).
  template <class Pairs>
  void reference(const Pairs& s, Index i) const {
    Vec3<Real> n;
    for (const Index j : s.fluid(i)) n += s.mass / density[j] * s.grad_w(s.x[i] - s.x[j]);
    colour_gradient.set(i, n);
  }

  template <class Tile>
  void simd(Tile& tile) const {
    const auto moments = tile.stage([&](const auto& block) {
      const auto volume = 1.0F / block.load(density);
      return typename Tile::Record{volume * tile.local_position(block), volume};
    });
    tile.for_each_slice([&](const auto& slice) {
      const auto [sum_x, sum] = slice.weighted_sum(tile.gradients.weights, moments);
      slice.store(colour_gradient, sum * tile.local_position(slice) - sum_x);
    });
  }
};

/// Adds the divergence of the surface stress to `acceleration`.
template <class Real>
struct ColourTension {
  Vectors<const Real> colour_gradient;
  const Real* density;
  /// In N/m.
  Real tension;
  Vectors<Real> acceleration;

  auto result() const { return PassResult{"non-pressure-acceleration", acceleration}; }
  auto neighbour_fields() const { return std::tuple(colour_gradient, density); }

  // Becker (14) and (15). His 1/3 is one over the dimension, and sigma is rho / m.
  template <class Pairs>
  void reference(const Pairs& s, Index i) const {
    const auto stress_times = [&](Index k, const Vec3<Real>& v) {
      const Vec3<Real> n = colour_gradient[k];
      const Real sigma = density[k] / s.mass;
      if (length(n) == 0) return Vec3<Real>{};
      return tension / (length(n) * sigma * sigma) *
             (dot(n, n) / static_cast<Real>(s.dim) * v - dot(n, v) * n);
    };
    Vec3<Real> a;
    for (const Index j : s.fluid(i)) {
      const Vec3<Real> grad_ij = s.grad_w(s.x[i] - s.x[j]);
      a += (stress_times(i, grad_ij) + stress_times(j, grad_ij)) / s.mass;
    }
    acceleration.add(i, a);
  }

  // With t = n / (rho sqrt |n|), the stress over rho^2 is tension (|t|^2 / dim - t t^T).
  template <class Tile>
  void simd(Tile& tile) const {
    using Floats = typename Tile::Floats;
    const auto stress_of = [&](const auto& source) {
      const auto n = source.load(colour_gradient);
      const Floats size = max(sqrt(dot(n, n)), Floats(1e-18F));
      const auto t = (1.0F / (source.load(density) * sqrt(size))) * n;
      return typename Tile::Record{t, dot(t, t) / static_cast<float>(tile.dim)};
    };
    const auto positions = tile.stage(tile.x);
    const auto stresses = tile.stage(stress_of);
    tile.for_each_slice([&](const auto& slice) {
      const auto x_i = slice.load(tile.x);
      auto gradients = tile.zero_vector();
      auto sum = tile.zero_vector();
      slice.for_each_fluid([&](const auto& row) {
        const auto gradient = row.load(tile.gradients.weights) * (x_i - row[positions].vector);
        const auto [t_j, trace_j] = row[stresses];
        gradients += gradient;
        sum += trace_j * gradient - dot(t_j, gradient) * t_j;
      });
      const auto [t_i, trace_i] = stress_of(slice);
      slice.add(acceleration,
                Floats(tension) * (sum + trace_i * gradients - dot(t_i, gradients) * t_i));
    });
  }
};

}  // namespace sphbench
