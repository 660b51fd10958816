#pragma once

#include <optional>

#include "io/particles/particle_table.hpp"
#include "io/results.hpp"
#include "kernels/conventions.hpp"

namespace sphbench {

struct ValidationRequest {
  Conventions conventions;
  /// Boundary particles, in the file's own axes. They are weighted by number density.
  VectorField<double> walls{};
  /// For walls that the port models in another way than ours.
  bool skip_near_walls = false;
  /// The fields belong to the positions of this many seconds earlier.
  double lag = 0;
  std::optional<double> dt{};
  /// Allow for float arithmetic even where the numbers look like doubles.
  bool assume_float = false;
  int threads = 1;
};

struct Validation {
  Comparison comparison;
  std::vector<Finding> findings;
  /// What the tolerances assume.
  std::string precision;
};

/// The columns that validate() reads.
std::vector<Quantity> validated_quantities();

/// Recomputes in double each field that the table holds, judges it, and explains what differs.
/// Throws InputError if the table has no such field.
Validation validate(const ParticleTable& table, const ValidationRequest& request);

}  // namespace sphbench
