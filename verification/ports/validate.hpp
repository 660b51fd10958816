#pragma once

#include <functional>
#include <optional>

#include "io/particles/particle_table.hpp"
#include "io/results/results.hpp"
#include "kernels/conventions.hpp"
#include "verification/verdicts/claims.hpp"

namespace sphbench {

struct ValidationRequest {
  /// Claimed, with our own model of walls, unless `claims` is set.
  Conventions conventions{};
  /// Boundary particles, in the file's own axes.
  VectorField<double> walls{};
  /// Judges only particles out of the walls' reach, whether the walls are given or not.
  bool skip_near_walls = false;
  /// The fields belong to the positions of this many seconds earlier.
  double lag = 0;
  std::optional<double> dt{};
  /// Allow for float arithmetic even where the numbers look like doubles.
  bool assume_float = false;
  int threads = 1;
  /// Empty claims have everything inferred.
  std::optional<Claims> claims{};
  /// The fluid's values in the column `type`. If there are none, they are inferred.
  std::vector<std::string> fluid_types{};
  /// The frame one step later, from which an integrated density is judged.
  const ParticleTable* next_frame = nullptr;
  /// Called with the fraction done before each field is judged.
  std::function<void(double)> on_progress{};
};

struct Validation {
  Comparison comparison;
  std::vector<Finding> findings;
  /// What the tolerances assume.
  std::string precision;
  Inferred inferred{};
  std::vector<std::string> warnings{};
};

/// The columns that validate() reads.
std::vector<Quantity> validated_quantities();

/// Reads the formula of each field that the table holds off its data, and judges that formula.
/// Throws InputError if the table has no such field.
Validation validate(const ParticleTable& table, const ValidationRequest& request);

}  // namespace sphbench
