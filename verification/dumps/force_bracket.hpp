#pragma once

#include <utility>

#include "verification/dumps/forms.hpp"

namespace sphbench {

/// One side of a pair.
struct PairSide {
  double mass, density, pressure, density_error = 0, pressure_error = 0;
};

/// What multiplies p_i and p_j in a form's bracket.
inline std::pair<double, double> pressure_factors(ForceForm form, const PairSide& i,
                                                  const PairSide& j) {
  const double product = 1 / (i.density * j.density);
  const double volume_i = j.density * product * i.mass;
  const double volume_j = i.density * product * j.mass;
  switch (form) {
    case ForceForm::averaged:
      return {product / 2, product / 2};
    case ForceForm::product:
      return {product, product};
    case ForceForm::rest_density:
      return {1, 1};
    case ForceForm::adami: {
      const double common =
          (volume_i * volume_i + volume_j * volume_j) / ((i.density + j.density) * i.mass * j.mass);
      return {common * j.density, common * i.density};
    }
    case ForceForm::number:
      return {volume_i * volume_i / (i.mass * j.mass), volume_j * volume_j / (i.mass * j.mass)};
    case ForceForm::difference:
      return {-product, product};
    case ForceForm::one_sided:
      return {0, product};
    case ForceForm::own_density:
      return {1 / (i.density * i.density), 1 / (i.density * i.density)};
    case ForceForm::symmetric:
      break;
  }
  return {j.density * j.density * product * product, i.density * i.density * product * product};
}

}  // namespace sphbench
