#pragma once

#include "verification/ports/dump.hpp"

namespace sphbench {

/// How many stated supports the diagnosis looks out to. A confusion of support and smoothing length
/// is a factor of two.
inline constexpr double widest_support = 2.1;

/// A few hundred particles of one field, with everything near them, on which hypotheses are tried.
struct Evidence {
  struct Particle {
    Index i;
    Vec3d observed;
    /// By distance.
    std::vector<Near> near;
    double fastest_approach = 0;
    /// Picked at even intervals, not for being wrong. Only these are fitted.
    bool typical = true;
  };

  const Dump& dump;
  DumpField field;
  Precision stored_as;
  std::vector<Particle> particles;

  Prediction predict(const Hypothesis& hypothesis, const Particle& particle,
                     const PredictionExtras& extras = {}) const;
};

/// Which of a hypothesis's numbers may change.
struct Freedom {
  bool scale = false, support = false, lag = false;
};

/// The values that fit best. Most particles may be wrong for another reason, such as walls: only
/// the best-fitting quarter decides.
Hypothesis fit(const Evidence& evidence, Hypothesis start, Freedom freedom);

}  // namespace sphbench
