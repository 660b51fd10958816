#pragma once

// What the user says of a port. Each claim can fail; what is not claimed is inferred.

#include <cmath>
#include <optional>

#include "kernels/base/vec3.hpp"
#include "kernels/conventions.hpp"
#include "verification/dumps/forms.hpp"

namespace sphbench {

/// A number that was stated or fitted.
struct Approximate {
  double value;
  /// Relative. A typed number is only as exact as its digits, and a fitted one as its fit.
  double slack = 0;
};

struct Claims {
  std::optional<int> dim{};
  std::optional<KernelKind> kernel{}, gradient_kernel{};
  std::optional<Approximate> support{}, mass{}, rest_density{};
  /// In supports.
  std::optional<double> cutoff{};
  std::optional<Vec3d> period{};
  std::optional<PortDensity> density_form{};
  std::optional<ForceForm> force_form{};
  std::optional<WallMass> wall_mass{};
  std::optional<WallPressureForm> wall_pressure{};
  std::optional<double> mirrored_share{};
  /// The port has no walls but those that were given.
  bool walls_are_complete = false;

  // How the file is to be read. These are never inferred in silence.
  ForcePer force_per = ForcePer::mass;
  Vec3d gravity{};
  double lag = 0;
};

/// The dimension, kernel, support, mass and rest density, exactly, and no unseen walls.
inline Claims claims_of(const Conventions& c) {
  Claims claims{c.dim,
                c.kernel,
                {},
                Approximate{c.support},
                Approximate{c.mass},
                Approximate{c.rest_density}};
  claims.walls_are_complete = true;
  return claims;
}

/// Adds the walls of our own solvers: weighted by number density, and with no pressure.
inline Claims with_our_walls(Claims claims) {
  claims.wall_mass = WallMass::weighted;
  claims.wall_pressure = WallPressureForm::mirrored;
  claims.mirrored_share = 0;
  return claims;
}

inline bool is_close(double a, double b, double relative) {
  return std::abs(a - b) <= (relative + 1e-12) * std::abs(b);
}

}  // namespace sphbench
