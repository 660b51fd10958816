#pragma once

// What a frame shows before any formula is fitted.

#include "verification/inference/evidence.hpp"

namespace sphbench {

/// A lattice has so few distances that any kernel can be made to fit it.
bool is_lattice(const Evidence& evidence);

/// A sum falls by half towards a free surface. A density that the continuity equation gives stays
/// near the rest density there, though inside the fluid it follows the sum closely.
struct DensityProfile {
  bool hardly_varies = false;
  /// Some particles lack neighbours, which the walls that were given do not make up for.
  bool has_surface = false;
};
DensityProfile density_profile(const Evidence& evidence);

/// The mass that the densities and the spacing suggest, to about a tenth. NaN without densities.
double lattice_mass(const Evidence& evidence);

}  // namespace sphbench
