#pragma once

#include <limits>
#include <utility>

#include "kernels/passes/signature.hpp"

namespace sphbench {

namespace detail {

/// The SIMD loop of the two viscosities that act along the line between a pair. It adds the sum of
/// strength(v_ij . x_ij, rho_i, rho_j) / (r^2 + softening) * m grad W, where `strength` returns a
/// numerator and a denominator so that each pair costs one division.
template <class Tile, class Strength>
void add_central_viscosity(Tile& tile, Vectors<const float> velocity, const float* density,
                           float scale, float softening, Vectors<float> acceleration,
                           const Strength& strength) {
  const auto positions = tile.stage(tile.x);
  const auto velocities = tile.stage(velocity, density);
  tile.for_each_slice([&](const auto& slice) {
    const auto x_i = slice.load(tile.x);
    const auto v_i = slice.load(velocity);
    const auto rho_i = slice.load(density);
    auto sum = tile.zero_vector();
    slice.for_each_fluid([&](const auto& row) {
      const auto x_ij = x_i - row[positions].vector;
      const auto [v_j, rho_j] = row[velocities];
      const auto [above, below] = strength(dot(v_i - v_j, x_ij), rho_i, rho_j);
      sum += (row.load(tile.gradients.weights) * above / (below * (dot(x_ij, x_ij) + softening))) *
             x_ij;
    });
    slice.add(acceleration, typename Tile::Floats(scale) * sum);
  });
}

}  // namespace detail

/// Monaghan's artificial viscosity, which brakes approaching pairs only. Adds to `acceleration`.
template <class Real>
struct ArtificialViscosity {
  Vectors<const Real> velocity;
  const Real* density;
  /// alpha times the speed of sound.
  Real alpha_c;
  Vectors<Real> acceleration;

  auto result() const { return PassResult{"non-pressure-acceleration", acceleration}; }
  auto neighbour_fields() const { return std::tuple(velocity, density); }

  // Becker (10) and (11). His h is half the support.
  template <class Pairs>
  void reference(const Pairs& s, Index i) const {
    const Real h = s.support / 2;
    Vec3<Real> a;
    for (const Index j : s.fluid(i)) {
      const Vec3<Real> x_ij = s.x[i] - s.x[j];
      const Real approach = dot(velocity[i] - velocity[j], x_ij);
      if (approach >= 0) continue;
      const Real nu = 2 * alpha_c * h / (density[i] + density[j]);
      const Real pi_ij = -nu * approach / (dot(x_ij, x_ij) + h * h / 100);
      a -= s.mass * pi_ij * s.grad_w(x_ij);
    }
    acceleration.add(i, a);
  }

  template <class Tile>
  void simd(Tile& tile) const {
    detail::add_central_viscosity(tile, velocity, density, alpha_c * tile.support,
                                  0.0025F * tile.support * tile.support, acceleration,
                                  [&](auto approach, auto rho_i, auto rho_j) {
                                    return std::pair(min(approach, tile.zero()), rho_i + rho_j);
                                  });
  }
};

/// The "standard" viscosity of SPlisHSPlasH: Monaghan's estimate of nu times the Laplacian of the
/// velocity. Adds to `acceleration`.
template <class Real>
struct StandardViscosity {
  Vectors<const Real> velocity;
  const Real* density;
  /// Kinematic viscosity, m^2/s.
  Real nu;
  Vectors<Real> acceleration;

  auto result() const { return PassResult{"non-pressure-acceleration", acceleration}; }
  auto neighbour_fields() const { return std::tuple(velocity, density); }

  template <class Pairs>
  void reference(const Pairs& s, Index i) const {
    Vec3<Real> laplacian;
    for (const Index j : s.fluid(i)) {
      const Vec3<Real> x_ij = s.x[i] - s.x[j];
      const Real rate =
          dot(velocity[i] - velocity[j], x_ij) / (dot(x_ij, x_ij) + s.support * s.support / 100);
      laplacian += static_cast<Real>(2 * (s.dim + 2)) * s.mass / density[j] * rate * s.grad_w(x_ij);
    }
    acceleration.add(i, nu * laplacian);
  }

  template <class Tile>
  void simd(Tile& tile) const {
    detail::add_central_viscosity(
        tile, velocity, density, (tile.dim == 3 ? 10.0F : 8.0F) * nu,
        0.01F * tile.support * tile.support, acceleration,
        [](auto approach, auto /*rho_i*/, auto rho_j) { return std::pair(approach, rho_j); });
  }
};

/// ArtificialViscosity or StandardViscosity, as a part of another pass's pair loop.
template <class Real>
struct EitherViscosity {
  bool is_artificial;
  /// The one's alpha_c, or the other's nu.
  Real coefficient;

  /// Each is strength * sum min(v_ij . x_ij, most_approach) m grad W, over
  /// (own_share rho_i + rho_j) (r^2 + softening support^2).
  struct Form {
    float strength, most_approach, own_share, softening;
  };

  template <class Tile>
  Form form(const Tile& tile) const {
    if (is_artificial) return {coefficient * tile.support, 0, 1, 0.0025F};
    return {coefficient * (tile.dim == 3 ? 10 : 8), std::numeric_limits<float>::max(), 0, 0.01F};
  }

  template <class Pairs>
  void add_reference(const Pairs& s, Index i, Vectors<const Real> velocity, const Real* density,
                     Vectors<Real> acceleration) const {
    if (is_artificial) {
      ArtificialViscosity<Real>{velocity, density, coefficient, acceleration}.reference(s, i);
    } else {
      StandardViscosity<Real>{velocity, density, coefficient, acceleration}.reference(s, i);
    }
  }
};

/// Mueller's viscosity, with the kernel that he made for it. Adds to `acceleration`.
template <class Real>
struct MuellerViscosity {
  Vectors<const Real> velocity;
  const Real* density;
  /// Dynamic viscosity, Pa s.
  Real mu;
  Vectors<Real> acceleration;

  auto result() const { return PassResult{"non-pressure-acceleration", acceleration}; }
  auto neighbour_fields() const { return std::tuple(velocity, density); }

  // Solenthaler (2.19).
  template <class Pairs>
  void reference(const Pairs& s, Index i) const {
    Vec3<Real> sum;
    for (const Index j : s.fluid(i)) {
      const Real laplacian = s.viscous_kernel.laplacian(length(s.x[i] - s.x[j]));
      sum += s.mass / density[j] * laplacian * (velocity[j] - velocity[i]);
    }
    acceleration.add(i, mu / density[i] * sum);
  }

  template <class Tile>
  void simd(Tile& tile) const {
    const auto kernel = tile.viscous_kernel();
    const auto positions = tile.stage(tile.x);
    const auto velocities = tile.stage(velocity, density);
    tile.for_each_slice([&](const auto& slice) {
      const auto x_i = slice.load(tile.x);
      const auto v_i = slice.load(velocity);
      auto sum = tile.zero_vector();
      slice.for_each_fluid([&](const auto& row) {
        const auto x_ij = x_i - row[positions].vector;
        const auto [v_j, rho_j] = row[velocities];
        sum += (kernel.laplacian(kernel.q(dot(x_ij, x_ij))) / rho_j) * (v_j - v_i);
      });
      slice.add(acceleration, (mu * tile.mass * kernel.gradient_scale / slice.load(density)) * sum);
    });
  }
};

}  // namespace sphbench
