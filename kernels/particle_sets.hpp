#pragma once

#include "kernels/base/field.hpp"
#include "kernels/conventions.hpp"

namespace sphbench {

/// What every pass sees besides its own arguments. Both sets are sorted by cell.
template <class Real>
struct ParticleSets {
  Conventions conventions;
  Vectors<const Real> position;
  Vectors<const Real> boundary_position;
  /// Psi of Ihmsen section 4: the fluid mass that a boundary particle stands for.
  const Real* boundary_mass = nullptr;
};

}  // namespace sphbench
