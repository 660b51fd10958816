#pragma once

#include <algorithm>
#include <cmath>

#include "kernels/passes/signature.hpp"

namespace sphbench {

/// Tait's equation; exponent 1 makes it the gas equation. A summed density falls short at a free
/// surface, so its pressure must be clamped at zero.
template <class Real>
struct EquationOfState {
  const Real* density;
  Real stiffness;
  int exponent;
  Real* pressure;
  Real least_pressure = 0;

  auto result() const { return PassResult{"pressure", pressure}; }
  auto neighbour_fields() const { return std::tuple(); }

  // Becker (7).
  template <class Pairs>
  void reference(const Pairs& s, Index i) const {
    const Real power = std::pow(density[i] / s.rest_density, static_cast<Real>(exponent));
    pressure[i] = std::max<Real>(stiffness * (power - 1), least_pressure);
  }

  template <class Tile>
  void simd(Tile& tile) const {
    tile.for_each_slice([&](const auto& slice) {
      // (1 + e)^n - 1 is built from e, so that a small compression keeps its digits.
      const auto e = (slice.load(density) - tile.rest_density) / tile.rest_density;
      auto excess = e;
      for (int n = 1; n < exponent; ++n) excess += e + e * excess;
      slice.store(pressure, max(stiffness * excess, tile.zero() + least_pressure));
    });
  }
};

}  // namespace sphbench
