#pragma once

#include <algorithm>

#include "kernels/passes/density/advected_density.hpp"
#include "kernels/passes/density/kernel_sums.hpp"
#include "kernels/passes/density/summation.hpp"
#include "kernels/passes/forces/viscosity.hpp"

namespace sphbench {

/// All that a step under the continuity equation needs before its pressure, in one pair loop: the
/// density sum, the advanced density, and a viscosity. It may follow a search in place of Density,
/// and tallies as that does. Its reference is those separate passes.
template <class Real>
struct ContinuityStep {
  /// The sum of squared gradients, which only IISPH reads, is left out of the gradient cache.
  static constexpr bool fills_gradient_cache = true;

  Vectors<const Real> velocity;
  /// From before the move of `dt`.
  const Real* density;
  Real dt;
  /// Of Fourtakas et al. 2019, in m^2/s. It spares a density that rises at `resting_slope`.
  Real diffusivity;
  Vec3<Real> resting_slope;
  /// Less than this counts as this much in the diffusion. Where pressure is clamped, nothing bounds
  /// the deficit of a surface, which would drain the fluid below it.
  Real least_diffused_density;
  EitherViscosity<Real> viscosity;

  Real* summed_density;
  Real* advanced_density;
  Vectors<Real> viscous_acceleration;

  auto result() const { return PassResult{"density", summed_density}; }
  auto neighbour_fields() const { return std::tuple(velocity, density); }
  static constexpr bool tallies_compression = true;

  template <class Pairs>
  Real reference(const Pairs& s, Index i) const {
    AdvectedDensity<Real>{velocity, density, dt, advanced_density}.reference(s, i);
    for (const Index j : s.fluid(i)) {
      const Vec3<Real> x_ij = s.x[i] - s.x[j];
      const Real excess = std::max(density[i], least_diffused_density) -
                          std::max(density[j], least_diffused_density) - dot(resting_slope, x_ij);
      advanced_density[i] +=
          dt * 2 * diffusivity * s.mass / s.rest_density * excess * s.slope_over_r(x_ij);
    }
    viscous_acceleration.set(i, {});
    viscosity.add_reference(s, i, velocity, density, viscous_acceleration);
    return Density<Real>{summed_density}.reference(s, i);
  }

  template <class Tile>
  void simd(Tile& tile) const {
    using Floats = typename Tile::Floats;
    using Vector = typename Tile::Vector;
    const auto positions = tile.stage(tile.x);
    const auto velocities = tile.stage(velocity, density);
    const auto boundary = tile.stage_boundary();
    const auto form = viscosity.form(tile);
    const Floats most_approach(form.most_approach);
    const Floats least(least_diffused_density);
    const float strength = form.strength / (tile.support * tile.support);
    const float smoothing = 2 * diffusivity / tile.rest_density;

    const auto run_slice = [&](const auto& kernel, const auto& slice) {
      const Vector v_i = slice.load(velocity);
      const Floats rho_i = slice.load(density);
      const Floats own_density = form.own_share * rho_i;
      const Floats diffused_i = max(rho_i, least);
      Floats rate = tile.zero();
      Vector braking = tile.zero_vector();
      const auto add_pair = [&](const auto& row, const detail::PairGeometry<Tile>& pair) {
        const Floats weight = row.load(tile.gradients.weights);
        const auto [v_j, rho_j] = row[velocities];
        const Floats approach = dot(v_i - v_j, pair.x_ij);
        rate += weight * (approach + smoothing * (diffused_i - max(rho_j, least)));
        braking += (weight * min(approach, most_approach) /
                    ((own_density + rho_j) * (pair.q * pair.q + form.softening))) *
                   pair.x_ij;
      };
      const auto sums = detail::sum_kernels(
          tile, kernel, slice, positions, boundary, [](Floats /*weight*/, Floats /*q*/) {},
          add_pair);
      rate += dot(v_i, sums.wall_gradient) -
              smoothing * dot(tile.splat(resting_slope), sums.fluid_gradient);
      slice.store(summed_density, sums.density);
      slice.store(advanced_density, rho_i + dt * rate);
      slice.store(viscous_acceleration, Floats(strength) * braking);
    };
    tile.with_kernel([&](const auto& kernel) {
      tile.for_each_slice([&](const auto& slice) { run_slice(kernel, slice); });
    });
  }
};

}  // namespace sphbench
