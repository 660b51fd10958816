#pragma once

#include "io/particles/placement.hpp"

namespace sphbench {

/// Turns the axes so that the one along which 2D particles do not spread comes last.
class Plane {
 public:
  /// `spacing`, if known, lets the flat axis hold rounding errors.
  Plane(const ParticleTable& table, const VectorField<double>& position, int dim,
        double spacing = 0)
      : flat_(dim == 2) {
    if (!flat_) {
      if (table.has(Quantity::y) && table.has(Quantity::z)) return;
      throw InputError(table.source + ": positions have two axes; for 2D particles give --dim 2");
    }
    const auto is_constant = [&](const Field<double>& values) { return is_flat(values, spacing); };
    if (is_constant(position.z)) return;
    if (!is_constant(position.y) && !is_constant(position.x)) {
      throw InputError(table.source +
                       ": x, y and z all vary, but 2D particles must lie in an axis plane");
    }
    turns_ = is_constant(position.x) ? 1 : 2;
  }

  Vec3d enter(const Vec3d& v) const {
    return {v[turns_], v[(turns_ + 1) % 3], flat_ ? 0 : v[(turns_ + 2) % 3]};
  }
  VectorField<double> enter(VectorField<double> field) const {
    for (std::size_t i = 0; i < field.size(); ++i) field.set(i, enter(field[i]));
    return field;
  }
  Vec3d leave(const Vec3d& v) const {
    return {v[(3 - turns_) % 3], v[(4 - turns_) % 3], v[(5 - turns_) % 3]};
  }

 private:
  bool flat_;
  int turns_ = 0;
};

}  // namespace sphbench
