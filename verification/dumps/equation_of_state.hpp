#pragma once

#include <cmath>
#include <optional>

#include "verification/dumps/dump.hpp"

namespace sphbench {

/// p = stiffness ((rho / rest_density)^exponent - 1)
struct PressureLaw {
  double stiffness = 0, rest_density = 1, exponent = 1;

  bool operator==(const PressureLaw&) const = default;
  double density_at(double pressure) const {
    return rest_density * std::pow(std::max(1 + pressure / stiffness, 0.0), 1 / exponent);
  }
};

/// The linear or Tait equation that gives the fluid's unclamped pressures from its densities, if
/// one does. Solvers that iterate for the pressure have none.
std::optional<PressureLaw> find_state_equation(const Dump& dump);

}  // namespace sphbench
