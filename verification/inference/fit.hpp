#pragma once

// Fits the numbers of one formula to the evidence.

#include <set>

#include "verification/inference/evidence.hpp"

namespace sphbench {

/// The numbers of a formula that a fit may change.
enum class Free {
  scale,
  self,
  offset,
  support,
  lag,
  period,
  softening,
  wall_weight,
  mirrored_share,
  wall_density,
  wall_gravity
};
using Freedom = std::set<Free>;

struct Candidate {
  Formula formula;
  Freedom freedom{};
  Score score{};
};

/// Fits the scale, the self term and the offset, where free, from one evaluation. Returns the loss.
double fit_linear(const Evidence& evidence, Formula& formula, const Freedom& freedom);

/// By Gauss and Newton's method, which outliers do not disturb. Sets the score.
Candidate fit(const Evidence& evidence, Candidate candidate);

/// Fixes each free number at the plainest value that fits as well: that of `expected`, a usual one,
/// or a round one. What then differs from `expected` is demanded by the data. NaN expects nothing.
/// A formula that too few particles fit only loses its idle periods.
Candidate settle(const Evidence& evidence, Candidate candidate, const Formula& expected);

double rounded_to_digits(double value, int digits);

}  // namespace sphbench
