#pragma once

#include <algorithm>
#include <cmath>

#include "kernels/base/vec3.hpp"
#include "kernels/scalar/smoothing.hpp"

namespace sphbench {

/// The sum of term(r) over the points of a cubic lattice around one of them, itself included, out
/// to the support.
template <class Term>
double lattice_sum(const Conventions& conventions, double spacing, const Term& term) {
  const int reach = static_cast<int>(conventions.support / spacing);
  const int reach_z = conventions.dim == 3 ? reach : 0;
  double sum = 0;
  for (int k = -reach_z; k <= reach_z; ++k) {
    for (int j = -reach; j <= reach; ++j) {
      for (int i = -reach; i <= reach; ++i) {
        sum += term(spacing * length(Vec3<int>{i, j, k}.as<double>()));
      }
    }
  }
  return sum;
}

/// The density sum inside the first lattice, over the rest density.
inline double lattice_fill(const Conventions& c) {
  return c.mass / c.rest_density *
         lattice_sum(c, c.spacing, [&](double r) { return scalar::kernel_value(c, r); });
}

/// A particle whose density sum is under this share of the rest density is at a free surface. It is
/// a third of the way from a flat surface's share to the bulk's.
inline double surface_fill(const Conventions& c) {
  const auto mass_within = [&](double r) { return c.mass * scalar::kernel_value(c, r); };
  Conventions layer = c;
  double own_layer = 0;
  if (c.dim == 3) {
    layer.dim = 2;
    own_layer = lattice_sum(layer, c.spacing, mass_within);
  } else {
    for (int i = -8; i <= 8; ++i) own_layer += mass_within(c.spacing * std::abs(i));
  }
  const double bulk = lattice_sum(c, c.spacing, mass_within);
  const double flat = (bulk + own_layer) / 2;
  return (flat + (bulk - flat) / 3) / c.rest_density;
}

/// Disorder changes a sum by a third of a per cent. One that falls short by more than this is
/// within a layer or two of a surface, or in a tear.
inline double whole_fill(const Conventions& c) {
  return lattice_fill(c) - 0.01;
}

/// The most that diffusivity times step may be. The fastest mode decays at under 1.4 times the rate
/// of one particle among neighbours that stay as they are, and is stable up to 2 a step.
inline double stable_diffusion_area(const Conventions& c) {
  return 2 / 1.4 / lattice_sum(c, c.spacing, [&](double r) {
           return r > 0 ? -2 * c.mass / c.rest_density * scalar::kernel_slope(c, r) / r : 0;
         });
}

/// The published pressure updates suit a support of two spacings. With more neighbours they
/// overshoot unless scaled by this.
inline double wide_support_factor(const Conventions& c) {
  return std::min(1.0, std::pow(2 * c.spacing / c.support, c.dim));
}

}  // namespace sphbench
