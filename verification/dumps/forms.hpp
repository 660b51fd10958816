#pragma once

// The ways in which SPH codes write their sums, and the names that `validate` gives them.

#include <array>

#include "kernels/base/named.hpp"

namespace sphbench {

enum class PortDensity {
  /// sum m_j W
  summed,
  /// m_i sum W
  number,
  /// The sum, over sum m_j W / rho_j.
  shepard,
  /// sum (1 - r / H)^n over the others, as in double-density relaxation.
  unnormalised,
  /// By the continuity equation.
  integrated
};

inline constexpr std::array<Named<PortDensity>, 5> port_density_names{
    {{"summed", PortDensity::summed},
     {"number", PortDensity::number},
     {"shepard", PortDensity::shepard},
     {"unnormalised", PortDensity::unnormalised},
     {"integrated", PortDensity::integrated}}};

/// What multiplies -m_j grad W in the acceleration.
enum class ForceForm {
  /// p_i / rho_i^2 + p_j / rho_j^2
  symmetric,
  /// (p_i + p_j) / (2 rho_i rho_j)
  averaged,
  /// (p_i + p_j) / (rho_i rho_j)
  product,
  /// (p_i + p_j) / rho0^2
  rest_density,
  /// (V_i^2 + V_j^2) (rho_j p_i + rho_i p_j) / (rho_i + rho_j) / (m_i m_j), with V = m / rho
  adami,
  /// (p_i V_i^2 + p_j V_j^2) / (m_i m_j)
  number,
  /// (p_j - p_i) / (rho_i rho_j). This and the next two do not conserve momentum.
  difference,
  /// p_j / (rho_i rho_j)
  one_sided,
  /// (p_i + p_j) / rho_i^2
  own_density
};

inline constexpr std::array<Named<ForceForm>, 9> force_form_names{
    {{"symmetric", ForceForm::symmetric},
     {"averaged", ForceForm::averaged},
     {"product", ForceForm::product},
     {"rest-density", ForceForm::rest_density},
     {"adami", ForceForm::adami},
     {"number", ForceForm::number},
     {"difference", ForceForm::difference},
     {"one-sided", ForceForm::one_sided},
     {"own-density", ForceForm::own_density}}};

/// Per mass, a force is an acceleration.
enum class ForcePer {
  mass,
  volume,
  particle,
  /// The acceleration over rho_i. That is a slip, so no flag names it.
  mass_and_density
};

inline constexpr std::array<Named<ForcePer>, 3> force_per_names{
    {{"mass", ForcePer::mass}, {"volume", ForcePer::volume}, {"particle", ForcePer::particle}}};

enum class WallMass {
  /// The walls take no part in the sum.
  none,
  /// The fluid's, or that of the file's mass column.
  fluid,
  /// The rest density over the walls' own number density (Akinci et al. 2012).
  weighted
};

inline constexpr std::array<Named<WallMass>, 3> wall_mass_names{
    {{"none", WallMass::none}, {"fluid", WallMass::fluid}, {"weighted", WallMass::weighted}}};

enum class WallPressureForm {
  /// A share of the fluid particle's.
  mirrored,
  /// From the wall's row in the file.
  own,
  /// The kernel's average over the fluid, with its weight (Adami, Hu and Adams 2012).
  extrapolated
};

inline constexpr std::array<Named<WallPressureForm>, 3> wall_pressure_names{
    {{"mirrored", WallPressureForm::mirrored},
     {"own", WallPressureForm::own},
     {"extrapolated", WallPressureForm::extrapolated}}};

/// Whose smoothing length a pair uses, where they differ.
enum class Pairing {
  /// The file's lengths are not used.
  uniform,
  own,
  mean_length,
  mean_kernel,
  other,
  /// Each particle's pressure goes with its own length.
  each,
  /// As `each`, over the factor Omega that allows for the gradient of h (Springel and Hernquist
  /// 2002).
  each_with_grad_h
};

}  // namespace sphbench
