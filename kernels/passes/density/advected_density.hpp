#pragma once

#include "kernels/passes/density/density_rate.hpp"
#include "kernels/passes/signature.hpp"

namespace sphbench {

/// The density that a step at these velocities would give, to first order.
template <class Real>
struct AdvectedDensity {
  Vectors<const Real> velocity;
  const Real* density;
  Real dt;
  Real* advected_density;

  auto result() const { return PassResult{"advected-density", advected_density}; }
  auto neighbour_fields() const { return std::tuple(velocity); }

  // Ihmsen (4).
  template <class Pairs>
  void reference(const Pairs& s, Index i) const {
    advected_density[i] = density[i] + dt * detail::density_rate(s, velocity, i);
  }

  template <class Tile>
  void simd(Tile& tile) const {
    detail::for_each_density_rate(tile, velocity, [&](const auto& slice, auto rate) {
      slice.store(advected_density, slice.load(density) + dt * rate);
    });
  }
};

}  // namespace sphbench
