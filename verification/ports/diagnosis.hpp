#pragma once

#include "io/results.hpp"
#include "verification/ports/fit.hpp"

namespace sphbench {

struct Diagnosis {
  /// The largest effect first. A single `unexplained` if no hypothesis fits.
  std::vector<Finding> findings;
  /// What fitted, or else what was stated.
  Hypothesis hypothesis;
};

struct DiagnosisHints {
  /// The port's time step, if the user gave it.
  std::optional<double> dt;
  /// A lag that another field has shown. Counts are too coarse to fit one.
  std::optional<double> lag;
};

/// Finds the fewest faults that explain a field which differs from the `stated` conventions.
Diagnosis diagnose(const Evidence& evidence, const Hypothesis& stated, const DiagnosisHints& hints);

std::string name_of(DumpField field);

}  // namespace sphbench
