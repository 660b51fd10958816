#pragma once

#include "kernels/passes/forces/viscosity.hpp"
#include "kernels/passes/pressure/pressure_acceleration.hpp"

namespace sphbench {

/// A viscosity and the symmetric pressure force in one pair loop, for a pressure that is known
/// before the forces. Its reference is those separate passes.
template <class Real>
struct ViscosityAndPressure {
  Vectors<const Real> velocity;
  const Real* density;
  const Real* pressure;
  EitherViscosity<Real> viscosity;
  /// The viscosity is added to this.
  Vectors<Real> acceleration;
  Vectors<Real> pressure_acceleration;

  auto result() const { return PassResult{"non-pressure-acceleration", acceleration}; }
  auto neighbour_fields() const { return std::tuple(velocity, density, pressure); }

  template <class Pairs>
  void reference(const Pairs& s, Index i) const {
    viscosity.add_reference(s, i, velocity, density, acceleration);
    PressureAcceleration<Real>{pressure, density, pressure_acceleration}.reference(s, i);
  }

  template <class Tile>
  void simd(Tile& tile) const {
    using Floats = typename Tile::Floats;
    const auto k_of = [&](const auto& source) {
      const Floats rho = source.load(density);
      return source.load(pressure) / (rho * rho);
    };
    const auto positions = tile.stage([&](const auto& block) {
      return typename Tile::Record{block.load(tile.x), k_of(block)};
    });
    const auto velocities = tile.stage(velocity, density);
    const auto form = viscosity.form(tile);
    const float softening = form.softening * tile.support * tile.support;
    tile.for_each_slice([&](const auto& slice) {
      const auto x_i = slice.load(tile.x);
      const auto v_i = slice.load(velocity);
      const Floats own_density = form.own_share * slice.load(density);
      auto braking = tile.zero_vector();
      auto pull = k_of(slice) * slice.load(tile.gradients.sum);
      slice.for_each_fluid([&](const auto& row) {
        const auto [x_j, k_j] = row[positions];
        const auto x_ij = x_i - x_j;
        const Floats weight = row.load(tile.gradients.weights);
        pull += (weight * k_j) * x_ij;
        const auto [v_j, rho_j] = row[velocities];
        braking += (weight * min(dot(v_i - v_j, x_ij), Floats(form.most_approach)) /
                    ((own_density + rho_j) * (dot(x_ij, x_ij) + softening))) *
                   x_ij;
      });
      slice.add(acceleration, Floats(form.strength) * braking);
      slice.store(pressure_acceleration, tile.zero_vector() - pull);
    });
  }
};

}  // namespace sphbench
