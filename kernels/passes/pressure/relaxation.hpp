#pragma once

#include <algorithm>

#include "kernels/base/field.hpp"

namespace sphbench {

/// The update that ends a relaxed Jacobi sweep over A p = rho_0 - rho_adv.
template <class Real>
struct Relaxation {
  const Real* advected_density;
  /// a_ii: negative, or zero for a particle with nothing to push against.
  const Real* diagonal;
  Real omega;
  const Real* pressure;
  /// Must not be `pressure`.
  Real* next_pressure;
  Real least_pressure = 0;

  // Ihmsen (8), with a_ii p_i moved into (A p)_i, then clamped. Returns the compression that
  // `pressure` would leave.
  Real reference(Index i, Real a_p, Real rest_density) const {
    const Real residual = rest_density - advected_density[i] - a_p;
    next_pressure[i] =
        diagonal[i] < 0
            ? std::max<Real>(pressure[i] + omega * residual / diagonal[i], least_pressure)
            : 0;
    return std::max<Real>(-residual / rest_density, 0);
  }

  template <class Tile, class Slice, class Floats>
  void simd(Tile& tile, const Slice& slice, Floats a_p) const {
    const Floats excess = (slice.load(advected_density) - tile.rest_density) + a_p;
    const Floats a_ii = slice.load(diagonal);
    const Floats relaxed = slice.load(pressure) - omega * excess / a_ii;
    slice.store(next_pressure,
                select(a_ii < 0.0F, max(relaxed, Floats(least_pressure)), tile.zero()));
    tile.tally_compression(slice, excess);
  }
};

}  // namespace sphbench
