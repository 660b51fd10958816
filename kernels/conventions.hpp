#pragma once

#include <array>

#include "kernels/base/named.hpp"

namespace sphbench {

/// `mueller` is poly6 for values and spiky for gradients. The others use one kernel for both.
enum class KernelKind {
  cubic,
  wendland,
  mueller,
  poly6,
  spiky,
  quartic,
  quintic,
  gaussian,
  wendland_c4,
  wendland_c6,
  quadratic
};

inline constexpr std::array<Named<KernelKind>, 11> kernel_names{
    {{"cubic", KernelKind::cubic},
     {"wendland", KernelKind::wendland},
     {"mueller", KernelKind::mueller},
     {"poly6", KernelKind::poly6},
     {"spiky", KernelKind::spiky},
     {"quartic", KernelKind::quartic},
     {"quintic", KernelKind::quintic},
     {"gaussian", KernelKind::gaussian},
     {"wendland-c4", KernelKind::wendland_c4},
     {"wendland-c6", KernelKind::wendland_c6},
     {"quadratic", KernelKind::quadratic}}};

/// What a particle is. SI units; in 2D, mass and volume are per metre of depth.
struct Conventions {
  int dim = 3;
  double spacing = 0.05;
  /// The radius at which the kernel reaches zero.
  double support = 0.1;
  double rest_density = 1000;
  double mass = 0.125;
  KernelKind kernel = KernelKind::cubic;

  /// Support of two spacings, and the mass of one lattice cell.
  static Conventions for_spacing(double spacing, int dim = 3, double rest_density = 1000) {
    Conventions conventions{dim, spacing, 2 * spacing, rest_density};
    conventions.mass = rest_density * conventions.cell_volume();
    return conventions;
  }

  double cell_volume() const { return spacing * spacing * (dim == 3 ? spacing : 1); }
};

/// Closer than this fraction of the support, two particles have no direction between them, and
/// their kernel gradient is zero.
inline constexpr double coincident_fraction = 1e-6;

/// A wall particle's means over the fluid fade to zero as their weights fall to this fraction of
/// the kernel's peak, so that a neighbour at the very edge of the support makes no jump.
inline constexpr double dry_fraction = 1e-6;

/// In 2D the viscous kernel's Laplacian grows as 1 / r^3. Below 0.162 of the support, a step at
/// the viscous limit would reverse and magnify a pair's relative velocity, so closer pairs get the
/// value that it has at this fraction.
inline constexpr double viscous_core_fraction = 1.0 / 6;

}  // namespace sphbench
