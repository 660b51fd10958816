#pragma once

#include <algorithm>
#include <cmath>

#include "kernels/base/mat3.hpp"
#include "solvers/setup/substance.hpp"

namespace sphbench {

/// The root of the sum of the squared entries.
inline double size_of(const Mat3d& a) {
  return std::sqrt(dot(a.x, a.x) + dot(a.y, a.y) + dot(a.z, a.z));
}

inline Mat3d deviator_of(const Mat3d& a) {
  return a - Mat3d::diagonal(diagonal_sum(a) / 3);
}

/// Green's, of the displacement's gradient. `spanned` projects onto the directions in which that is
/// known.
inline Mat3d strain_of(const Mat3d& gradient, const Mat3d& spanned = Mat3d::identity()) {
  const Mat3d linear = spanned * gradient;
  return 0.5 * (linear + transposed(linear) + transposed(gradient) * gradient);
}

/// Hooke's law on the Green strain, less the plastic strain, which it advances as Solenthaler 5.2.4
/// has it. `young` is the material's modulus at the particle's temperature.
inline Mat3d stress_of(const Mat3d& strain, const SolidState& solid, double young, Mat3d& plastic) {
  const Mat3d deviator = deviator_of(strain - plastic);
  if (const double size = size_of(deviator); size > solid.elastic_limit) {
    plastic += (1 - solid.elastic_limit / size) * deviator;
    plastic = std::min(1.0, solid.plastic_limit / size_of(plastic)) * plastic;
  }
  const Mat3d elastic = strain - plastic;
  const double nu = solid.poisson;
  return young / (1 + nu) * (elastic + Mat3d::diagonal(nu / (1 - 2 * nu) * diagonal_sum(elastic)));
}

/// Of pressure waves, for a density in kg/m^3.
inline double sound_speed_in(const SolidState& solid, double density) {
  const double nu = solid.poisson;
  return std::sqrt(solid.young * (1 - nu) / ((1 + nu) * (1 - 2 * nu) * density));
}

}  // namespace sphbench
