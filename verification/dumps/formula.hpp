#pragma once

#include <optional>

#include "verification/dumps/equation_of_state.hpp"
#include "verification/dumps/forms.hpp"
#include "verification/dumps/radial.hpp"

namespace sphbench {

enum class DumpField { neighbours, density, pressure_acceleration, density_change };

/// A Gaussian that is not cut off has fallen to 2e-9 at this many supports.
inline constexpr double endless_cutoff = 1.5;

struct WallTerms {
  WallMass mass = WallMass::none;
  /// Multiplies the mass. For weighted walls it is the rest density over a fluid particle's mass.
  double weight = 1;
  /// Weighs the walls and extrapolates their pressure. Without it, the sum's own kernel does.
  std::optional<Radial> kernel{};
  WallPressureForm pressure = WallPressureForm::mirrored;
  double mirrored_share = 0;
  /// With neither, a wall has the density of the fluid particle that meets it.
  double density = 0;
  std::optional<PressureLaw> state_equation{};
  /// Adds the fluid's weight to an extrapolated pressure.
  Vec3d gravity{};

  bool operator==(const WallTerms&) const = default;
};

/// One way to compute a field: scale * (pair terms + self * own term) + offset.
struct Formula {
  DumpField field = DumpField::density;
  Radial radial{};
  /// Of a particle with the median smoothing length.
  double support = 1;
  /// Pairs beyond this many supports are left out.
  double cutoff = 1;
  /// In a right sum, the median mass.
  double scale = 1;
  /// For a change of density, the own term is the diffusion of Molteni and Colagrossi (2009).
  double self = 1;
  Vec3d offset{};
  /// The field was computed at x - lag v.
  double lag = 0;
  Vec3d period{};
  Pairing pairing = Pairing::uniform;
  WallTerms walls{};

  PortDensity density_form = PortDensity::summed;
  /// No density is written below this.
  double least_density = 0;
  /// A change of density sums rho_i m_j / rho_j, not m_j.
  bool by_volumes = false;
  bool diffuses_into_walls = false;

  /// For `rest_density`, the scale holds the 1 / rho0^2.
  ForceForm force_form = ForceForm::symmetric;
  ForcePer per = ForcePer::mass;
  /// The direction of a pair is x_ij / (r + softening).
  double softening = 0;
  /// Negative pressures count as zero.
  bool clamps_pressure = false;

  /// A large self term with no pairs to speak of fits any density that hardly varies, and any
  /// that sets the smoothing length.
  bool is_a_sum() const {
    return field != DumpField::density || (scale > 0 && self > -1 && self < 20);
  }
  bool operator==(const Formula&) const = default;
  bool is_force() const { return field == DumpField::pressure_acceleration; }
  bool uses_slope() const { return is_force() || field == DumpField::density_change; }
};

}  // namespace sphbench
