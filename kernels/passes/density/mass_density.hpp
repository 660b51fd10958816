#pragma once

// Several fluids in standard SPH, which Solenthaler 4.2.1 shows to fail at an interface. Densities
// are stored over the particle's mass ratio, so that all share one rest density.

#include "kernels/passes/signature.hpp"

namespace sphbench {

template <class Real>
struct MassDensity {
  const Real* mass_ratio;
  Real* density;

  auto result() const { return PassResult{"density", density}; }
  auto neighbour_fields() const { return std::tuple(mass_ratio); }

  // Solenthaler (2.13). A wall stands for the particle's own fluid.
  template <class Pairs>
  void reference(const Pairs& s, Index i) const {
    Real rho = mass_ratio[i] * s.mass * s.w(Real{0});
    for (const Index j : s.fluid(i)) rho += mass_ratio[j] * s.mass * s.w(s.x[i] - s.x[j]);
    for (const Index b : s.boundary(i)) {
      rho += mass_ratio[i] * s.psi[b] * s.w(s.x[i] - s.x_boundary[b]);
    }
    density[i] = rho / mass_ratio[i];
  }

  template <class Tile>
  void simd(Tile& tile) const {
    const auto fluid = tile.stage(tile.x, mass_ratio);
    const auto boundary = tile.stage_boundary();
    tile.with_kernel([&](const auto& kernel) {
      tile.for_each_slice([&](const auto& slice) {
        const auto x_i = slice.load(tile.x);
        auto sum = tile.zero();
        const auto add = [&](const auto& record) {
          const auto x_ij = x_i - record.vector;
          sum += record.scalar * kernel.value(kernel.q(dot(x_ij, x_ij)));
        };
        slice.for_each_fluid([&](const auto& row) { add(row[fluid]); });
        sum = tile.mass * (sum / slice.load(mass_ratio) + kernel.value(tile.zero()));
        slice.for_each_boundary([&](const auto& row) { add(row[boundary]); });
        slice.store(density, kernel.value_scale * sum);
      });
    });
  }
};

template <class Real>
struct MassPressure {
  const Real* pressure;
  const Real* density;
  const Real* mass_ratio;
  Vectors<Real> acceleration;

  auto result() const { return PassResult{"pressure-acceleration", acceleration}; }
  auto neighbour_fields() const { return std::tuple(pressure, density, mass_ratio); }

  // Solenthaler (2.18).
  template <class Pairs>
  void reference(const Pairs& s, Index i) const {
    const auto term = [&](Index k) {
      const Real rho = mass_ratio[k] * density[k];
      return pressure[k] / (rho * rho);
    };
    Vec3<Real> a;
    for (const Index j : s.fluid(i)) {
      a -= mass_ratio[j] * s.mass * (term(i) + term(j)) * s.grad_w(s.x[i] - s.x[j]);
    }
    for (const Index b : s.boundary(i)) {
      a -= mass_ratio[i] * s.psi[b] * term(i) * s.grad_w(s.x[i] - s.x_boundary[b]);
    }
    acceleration.set(i, a);
  }

  template <class Tile>
  void simd(Tile& tile) const {
    const auto k_of = [&](const auto& source) {
      const auto rho = source.load(density);
      return source.load(pressure) / (rho * rho * source.load(mass_ratio));
    };
    const auto positions = tile.stage(tile.x, mass_ratio);
    const auto terms = tile.stage([&](const auto& block) {
      return typename Tile::Record{tile.zero_vector(), k_of(block)};
    });
    tile.for_each_slice([&](const auto& slice) {
      const auto x_i = slice.load(tile.x);
      const auto k_i = k_of(slice);
      const auto per_ratio = k_i / slice.load(mass_ratio);
      auto sum = k_i * slice.load(tile.gradients.sum);
      slice.for_each_fluid([&](const auto& row) {
        const auto [x_j, ratio_j] = row[positions];
        const auto factor = per_ratio * ratio_j - k_i + row[terms].scalar;
        sum += (row.load(tile.gradients.weights) * factor) * (x_i - x_j);
      });
      slice.store(acceleration, -sum);
    });
  }
};

}  // namespace sphbench
