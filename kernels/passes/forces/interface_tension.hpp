#pragma once

// Tension between two fluids (Solenthaler 4.2.6). The smoothed colour is normalised, so it has no
// gradient at a free surface. m / density is her 1 / delta.

#include <algorithm>

#include "kernels/passes/signature.hpp"

namespace sphbench {

template <class Real>
struct SmoothedColour {
  const Real* colour;
  const Real* density;
  Real* smoothed_colour;

  auto result() const { return PassResult{"smoothed-colour", smoothed_colour}; }
  auto neighbour_fields() const { return std::tuple(colour, density); }

  // Solenthaler (4.15).
  template <class Pairs>
  void reference(const Pairs& s, Index i) const {
    Real below = s.mass / density[i] * s.w(Real{0});
    Real above = below * colour[i];
    for (const Index j : s.fluid(i)) {
      const Real weight = s.mass / density[j] * s.w(s.x[i] - s.x[j]);
      above += weight * colour[j];
      below += weight;
    }
    smoothed_colour[i] = above / below;
  }

  template <class Tile>
  void simd(Tile& tile) const {
    const auto positions = tile.stage([&](const auto& block) {
      return typename Tile::Record{block.load(tile.x), 1.0F / block.load(density)};
    });
    const auto colours = tile.stage(tile.x, colour);
    tile.with_kernel([&](const auto& kernel) {
      tile.for_each_slice([&](const auto& slice) {
        const auto x_i = slice.load(tile.x);
        auto weights = kernel.value(tile.zero()) / slice.load(density);
        auto sum = weights * slice.load(colour);
        slice.for_each_fluid([&](const auto& row) {
          const auto [x_j, volume] = row[positions];
          const auto weight = volume * kernel.value(kernel.q(dot(x_i - x_j, x_i - x_j)));
          sum += weight * row[colours].scalar;
          weights += weight;
        });
        slice.store(smoothed_colour, sum / weights);
      });
    });
  }
};

template <class Real>
struct InterfaceNormal {
  const Real* colour;
  const Real* density;
  Vectors<Real> colour_gradient;

  auto result() const { return PassResult{"colour-gradient", colour_gradient}; }
  auto neighbour_fields() const { return std::tuple(colour, density); }

  // Solenthaler (4.16).
  template <class Pairs>
  void reference(const Pairs& s, Index i) const {
    Vec3<Real> n;
    for (const Index j : s.fluid(i)) {
      n += s.mass / density[j] * (colour[j] - colour[i]) * s.grad_w(s.x[i] - s.x[j]);
    }
    colour_gradient.set(i, n);
  }

  template <class Tile>
  void simd(Tile& tile) const {
    const auto positions = tile.stage([&](const auto& block) {
      return typename Tile::Record{block.load(tile.x), 1.0F / block.load(density)};
    });
    const auto colours = tile.stage(tile.x, colour);
    tile.for_each_slice([&](const auto& slice) {
      const auto x_i = slice.load(tile.x);
      const auto c_i = slice.load(colour);
      auto sum = tile.zero_vector();
      slice.for_each_fluid([&](const auto& row) {
        const auto [x_j, volume] = row[positions];
        const auto step = row[colours].scalar - c_i;
        sum += (row.load(tile.gradients.weights) * volume * step) * (x_i - x_j);
      });
      slice.store(colour_gradient, sum);
    });
  }
};

/// Adds to `acceleration`.
template <class Real>
struct InterfaceTension {
  Vectors<const Real> colour_gradient;
  const Real* density;
  const Real* mass_ratio;
  /// In N/m.
  Real tension;
  /// A shorter normal is mostly noise, and counts in proportion to its length.
  Real trusted_length;
  Vectors<Real> acceleration;

  auto result() const { return PassResult{"non-pressure-acceleration", acceleration}; }
  auto neighbour_fields() const { return std::tuple(colour_gradient, density); }

  // Solenthaler (4.14) and (4.17).
  template <class Pairs>
  void reference(const Pairs& s, Index i) const {
    const Vec3<Real> n = colour_gradient[i];
    if (length(n) == 0) return;
    const auto volume = [&](Index k) {
      return s.mass / density[k] * std::min<Real>(length(colour_gradient[k]) / trusted_length, 1);
    };
    Real divergence = 0;
    Real weights = volume(i) * s.w(Real{0});
    for (const Index j : s.fluid(i)) {
      const Vec3<Real> n_j = colour_gradient[j];
      if (length(n_j) == 0) continue;
      divergence += volume(j) * dot(n_j / length(n_j) - n / length(n), s.grad_w(s.x[i] - s.x[j]));
      weights += volume(j) * s.w(s.x[i] - s.x[j]);
    }
    const Real curvature = -divergence / weights;
    acceleration.add(i, tension * curvature / (mass_ratio[i] * density[i]) * n);
  }

  template <class Tile>
  void simd(Tile& tile) const {
    using Floats = typename Tile::Floats;
    const auto direction_of = [&](const auto& source) {
      const auto n = source.load(colour_gradient);
      const Floats size = max(sqrt(dot(n, n)), Floats(1e-15F * trusted_length));
      const Floats trust = min(size / trusted_length, Floats(1.0F));
      return typename Tile::Record{(1.0F / size) * n, trust / source.load(density)};
    };
    const auto positions = tile.stage(tile.x);
    const auto directions = tile.stage(direction_of);
    tile.with_kernel([&](const auto& kernel) {
      tile.for_each_slice([&](const auto& slice) {
        const auto x_i = slice.load(tile.x);
        const auto own = direction_of(slice);
        Floats shapes = own.scalar * kernel.value(tile.zero());
        Floats sum = tile.zero();
        slice.for_each_fluid([&](const auto& row) {
          const auto x_ij = x_i - row[positions].vector;
          const auto [u_j, volume] = row[directions];
          sum += row.load(tile.gradients.weights) * volume * dot(own.vector - u_j, x_ij);
          shapes += volume * kernel.value(kernel.q(dot(x_ij, x_ij)));
        });
        const Floats inertia = slice.load(mass_ratio) * slice.load(density);
        const Floats weights = tile.mass * kernel.value_scale * shapes;
        slice.add(acceleration,
                  (tension * sum / (weights * inertia)) * slice.load(colour_gradient));
      });
    });
  }
};

}  // namespace sphbench
