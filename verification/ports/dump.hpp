#pragma once

// A port's particles, and what its fields should be under a hypothesis about how it made them.

#include <optional>
#include <span>
#include <vector>

#include "kernels/conventions.hpp"
#include "verification/ports/precision.hpp"

namespace sphbench {

/// In the order in which a step computes them.
enum class DumpField { neighbours, density, pressure_acceleration };

struct Hypothesis {
  Conventions conventions;
  /// Whether the density sum has the particle's own term. A count is right without it.
  bool self_as_usual = true;
  /// The field was computed at x - lag * v.
  double lag = 0;
  double scale = 1;
};

/// One field as the file has it. A scalar is in x.
struct Observed {
  VectorField<double> values;
  Precision precision;
};

struct Dump {
  /// The fluid, then any boundary particles, which have no velocity, pressure or density.
  VectorField<double> position, velocity;
  std::size_t fluid_count = 0;
  Field<double> boundary_mass;
  Precision position_precision;
  /// p / rho^2 and its uncertainty, zero for the boundary. The density is the file's own if it has
  /// one, so that a wrong density is not blamed on the force as well.
  Field<double> pressure_factor, pressure_factor_error;
  /// The relative size of one rounding in the port's arithmetic.
  double rounding = 0x1p-53;
};

/// Another particle, seen from the one that is being recomputed.
struct Near {
  Index j;
  Vec3d x_ij, v_ij;
  double distance;
};

Near near_of(const Dump& dump, Index i, Index j);

struct Prediction {
  Vec3d value;
  /// Covers the port's arithmetic and the file's precision.
  double tolerance = 0;
  int neighbours = 0;
  bool touches_wall = false;
};

/// What else predict() can work out, at a cost.
struct PredictionExtras {
  const Precision* stored_as = nullptr;
  /// Receives each fluid neighbour's term.
  std::vector<Vec3d>* terms = nullptr;
};

/// `near` must hold every particle that can come within the support. There is a tolerance only
/// with extras.stored_as.
Prediction predict(const Dump& dump, DumpField field, const Hypothesis& hypothesis, Index i,
                   std::span<const Near> near, const PredictionExtras& extras = {});

}  // namespace sphbench
