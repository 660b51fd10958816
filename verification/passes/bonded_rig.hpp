#pragma once

#include "kernels/neighbourhood.hpp"
#include "solvers/matter/bonds.hpp"

namespace sphbench {

/// A rig's particles as one solid, whose shape at rest is their positions. Sorted places serve as
/// ids.
template <class Real>
struct BondedRig {
  /// `vectors` only supply numbers for the stress.
  BondedRig(const Neighbourhood<Real>& neighbourhood, const Conventions& conventions,
            const VectorField<Real>& rest, const VectorField<Real>& deformed,
            const VectorField<Real>& vectors)
      : bonds(rest.size(), conventions),
        points(4 * bonds.rows().stride),
        stretch(rest.size()),
        second_row(rest.size()),
        third_row(rest.size()) {
    for (Index i = 0; i < rest.size(); ++i) {
      for (const Index j : neighbourhood.fluid_neighbours(i)) {
        // In float, so that every back end gets the same bonds.
        if (j > i)
          bonds.join(
              i, j,
              (rest[j].template as<float>() - rest[i].template as<float>()).template as<double>());
      }
    }
    stress.fill(points);
    for (Index i = 0; i < rest.size(); ++i) {
      const auto fill = [&](Field<Real>& quads, const Vec3<Real>& v) {
        std::ranges::copy(std::array{v.x, v.y, v.z, bonds.volume(i)}, &quads[std::size_t{4} * i]);
      };
      const Vec3<Real> v = vectors[i];
      fill(points, deformed[i]);
      fill(stress[0], v);
      fill(stress[1], {v.y, v.z, -v.x});
      fill(stress[2], {-v.z, v.x, v.y});
    }
  }

  Bonds<Real> bonds;
  Field<Real> points, stretch;
  std::array<Field<Real>, 3> stress;
  VectorField<Real> second_row, third_row;
};

}  // namespace sphbench
