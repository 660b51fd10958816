#pragma once

#include "kernels/base/field.hpp"

namespace sphbench {

/// A pressure that a solver has just set, and how it would have differed for other densities.
template <class Real>
struct PressureUpdate {
  Field<Real>& pressure;
  /// The one that the pressure force uses.
  const Field<Real>& density;
  double dt;
  /// In Pa for each kg/m^3 of excess density. It is multiplied by `weight` and divided by
  /// -`diagonal`, where those are given.
  double gain;
  const Real* weight = nullptr;
  const Real* diagonal = nullptr;
  /// A source term that the solve keeps for its next sweep. Null if it predicts the density anew.
  Real* advected_density = nullptr;
  /// Of the force, against the symmetric one.
  double strength = 1;

  double gain_at(std::size_t i) const {
    if (diagonal != nullptr) return diagonal[i] < 0 ? -gain / diagonal[i] : 0;
    return weight != nullptr ? gain * weight[i] : gain;
  }
};

}  // namespace sphbench
