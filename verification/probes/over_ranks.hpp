#pragma once

// Statistics of values of which each rank has some. All ranks must ask, and all get the answer. It
// has the same bits however the values are shared.

#include <vector>

#include "kernels/base/field.hpp"
#include "solvers/ranks/communicator.hpp"

namespace sphbench {

/// All are NaN if no rank has a value.
double mean(const std::vector<double>& values, Communicator& ranks);
double root_mean_square(const std::vector<double>& values, Communicator& ranks);
Vec3d mean_of(const VectorField<double>& field, Communicator& ranks = Communicator::alone());
/// The value below which `fraction` of the values lie.
double percentile(std::vector<double> values, double fraction,
                  Communicator& ranks = Communicator::alone());

/// Of term(0) to term(count - 1), which are vectors.
template <class Term>
Vec3d vector_sum_of(std::size_t count, const Term& term, Communicator& ranks) {
  std::array<ExactSum, 3> sums;
  for (std::size_t i = 0; i < count; ++i) {
    const Vec3d v = term(i);
    sums[0].add(v.x);
    sums[1].add(v.y);
    sums[2].add(v.z);
  }
  const auto [x, y, z] = ranks.sums(sums);
  return {x, y, z};
}

}  // namespace sphbench
