#pragma once

// The density diffusion of Antuono, Colagrossi, Marrone and Molteni 2010, over fluid pairs, with
// V = m / rho_0. It leaves a linear field alone, also at a surface, and so suits water at rest.

#include <algorithm>

#include "kernels/base/mat3.hpp"
#include "kernels/passes/signature.hpp"

namespace sphbench {

/// The density's gradient, renormalised so that it is exact for a linear field.
template <class Real>
struct DensityGradient {
  /// A corner of a block has over this much of the full matrix along each axis. Spray has less,
  /// and its gradient fades where the matrix could not be inverted.
  static constexpr float least_fill = 0.2F;

  const Real* density;
  Vectors<Real> gradient;

  auto result() const { return PassResult{"density-gradient", gradient}; }
  auto neighbour_fields() const { return std::tuple(density); }

  template <class Pairs>
  void reference(const Pairs& s, Index i) const {
    Mat3<Real> m;
    Vec3<Real> sum;
    for (const Index j : s.fluid(i)) {
      const Vec3<Real> x_ij = s.x[i] - s.x[j];
      const Vec3<Real> weight = s.mass / s.rest_density * s.grad_w(x_ij);
      m += outer(-x_ij, weight);
      sum += (density[j] - density[i]) * weight;
    }
    if (s.dim == 2) m.z.z = least_fill;
    // Cramer's rule.
    const Vec3<Real> solved{determinant(Mat3<Real>{sum, m.y, m.z}),
                            determinant(Mat3<Real>{m.x, sum, m.z}),
                            determinant(Mat3<Real>{m.x, m.y, sum})};
    gradient.set(i, solved / std::max<Real>(determinant(m), least_fill * least_fill * least_fill));
  }

  template <class Tile>
  void simd(Tile& tile) const {
    using Floats = typename Tile::Floats;
    using Vector = typename Tile::Vector;
    const auto fluid = tile.stage(tile.x, density);
    const Floats scale(-1 / tile.rest_density);
    tile.for_each_slice([&](const auto& slice) {
      const auto x_i = slice.load(tile.x);
      const Floats rho_i = slice.load(density);
      Vector squares = tile.zero_vector();
      Vector products = tile.zero_vector();
      Vector sum = tile.zero_vector();
      slice.for_each_fluid([&](const auto& row) {
        const auto [x_j, rho_j] = row[fluid];
        const Vector x = x_i - x_j;
        const Vector g = row.load(tile.gradients.weights) * x;
        squares += Vector{g.x * x.x, g.y * x.y, g.z * x.z};
        products += Vector{g.y * x.z, g.z * x.x, g.x * x.y};
        sum += (rho_i - rho_j) * g;
      });
      const Vector d = scale * squares;
      const Vector o = scale * products;
      const Vector row_x{d.x, o.z, o.y};
      const Vector row_y{o.z, d.y, o.x};
      const Vector row_z{o.y, o.x, tile.dim == 2 ? Floats(least_fill) : d.z};
      const Vector first = cross(row_y, row_z);
      const Floats size = max(dot(row_x, first), Floats(least_fill * least_fill * least_fill));
      slice.store(gradient, (scale / size) * (sum.x * first + sum.y * cross(row_z, row_x) +
                                              sum.z * cross(row_x, row_y)));
    });
  }
};

/// The rate at which diffusion changes the density.
template <class Real>
struct DensityDiffusion {
  const Real* density;
  Vectors<const Real> gradient;
  /// delta h c, in m^2/s.
  Real diffusivity;
  Real* rate;

  auto result() const { return PassResult{"density-diffusion", rate}; }
  auto neighbour_fields() const { return std::tuple(density, gradient); }

  template <class Pairs>
  void reference(const Pairs& s, Index i) const {
    Real sum = 0;
    for (const Index j : s.fluid(i)) {
      const Vec3<Real> x_ij = s.x[i] - s.x[j];
      const Real bend = density[i] - density[j] - dot(gradient[i] + gradient[j], x_ij) / 2;
      sum += s.mass / s.rest_density * bend * s.slope_over_r(x_ij);
    }
    rate[i] = 2 * diffusivity * sum;
  }

  template <class Tile>
  void simd(Tile& tile) const {
    const auto fluid = tile.stage(tile.x, density);
    const auto gradients = tile.stage(gradient);
    tile.for_each_slice([&](const auto& slice) {
      const auto x_i = slice.load(tile.x);
      const auto rho_i = slice.load(density);
      const auto g_i = slice.load(gradient);
      auto sum = tile.zero();
      slice.for_each_fluid([&](const auto& row) {
        const auto [x_j, rho_j] = row[fluid];
        sum += row.load(tile.gradients.weights) *
               (2.0F * (rho_i - rho_j) - dot(g_i + row[gradients].vector, x_i - x_j));
      });
      slice.store(rate, (diffusivity / tile.rest_density) * sum);
    });
  }
};

}  // namespace sphbench
