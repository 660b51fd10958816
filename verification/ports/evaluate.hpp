#pragma once

#include "io/particles/particle_table.hpp"
#include "kernels/backend.hpp"
#include "kernels/conventions.hpp"

namespace sphbench {

/// In the table's order.
struct EvaluatedFields {
  /// The particle itself is not counted.
  Field<double> neighbours;
  Field<double> density;
  /// From the computed densities. Empty unless the table has pressures.
  VectorField<double> pressure_acceleration;
};

/// 2D particles may lie in any axis plane. `period` has the width of each of the table's axes, and
/// 0 for one that does not wrap. Throws InputError naming the row at fault.
EvaluatedFields evaluate(const ParticleTable& table, const Conventions& conventions,
                         const Backend& backend, int threads, const Vec3d& period = {});

}  // namespace sphbench
