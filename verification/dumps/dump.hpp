#pragma once

// One frame of a port, in the file's own axes and units.

#include <optional>
#include <vector>

#include "io/particles/particle_table.hpp"
#include "verification/dumps/precision.hpp"

namespace sphbench {

struct Dump {
  int dim = 3;
  /// The axes along which particles spread.
  std::vector<int> axes;
  std::size_t fluid_count = 0;
  /// The fluid's rows in the table.
  std::vector<std::size_t> row;

  // One for each particle: the fluid, then the walls. What the file lacks is NaN.
  std::vector<Vec3d> position, velocity;
  std::vector<double> density, pressure;
  /// What storing a density or a pressure may have changed.
  std::vector<double> density_error, pressure_error;
  /// Relative to the fluid's median, and so 1 where the file has none.
  std::vector<double> mass, h;

  std::optional<double> median_mass, median_h;
  bool masses_vary = false, h_varies = false;
  double largest_h = 1;
  /// Relative: of one stored mass, and of a term through stored masses and smoothing lengths.
  double mass_rounding = 0, term_rounding = 0;
  Precision position_precision, velocity_precision;
  /// Whence a position's size is measured for its rounding: zero, but for map coordinates.
  Vec3d origin;

  /// Of the fluid.
  Vec3d low, high;
  /// Relative to the mean velocity.
  double top_speed = 0, typical_speed = 0;

  bool has_walls() const { return position.size() > fluid_count; }
  bool is_wall(Index j) const { return j >= fluid_count; }
};

/// One field of the fluid as the file has it. A scalar is in x.
struct Observed {
  std::vector<Vec3d> values;
  Precision precision;
  /// The relative size of one rounding in the port's arithmetic.
  double rounding = 0x1p-53;
  /// Added to each particle's tolerance; empty for none.
  std::vector<double> allowance{};
};

/// `is_wall` has one entry for each row. `dim` is inferred unless given. Throws DataError if a
/// fluid particle has a value that is not finite.
Dump load_dump(const ParticleTable& table, const std::vector<bool>& is_wall,
               const VectorField<double>& other_walls, std::optional<int> dim,
               const Vec3d& period = {});

Observed observe(const ParticleTable& table, const Dump& dump, Quantity first, int components,
                 bool assume_float);

/// Sets the bounds and the speeds from the positions and velocities.
void measure_extent(Dump& dump);

/// Up to `most` numbers below `count`, evenly spread and never in step with a lattice's rows.
std::vector<Index> spread_over(std::size_t count, std::size_t most);

}  // namespace sphbench
