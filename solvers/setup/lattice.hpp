#pragma once

#include <algorithm>
#include <cmath>

#include "kernels/base/vec3.hpp"
#include "kernels/conventions.hpp"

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

/// The published pressure updates suit a support of two spacings. With more neighbours they
/// overshoot unless scaled by this.
inline double wide_support_factor(const Conventions& c) {
  return std::min(1.0, std::pow(2 * c.spacing / c.support, c.dim));
}

}  // namespace sphbench
