#pragma once

#include "kernels/base/random.hpp"
#include "kernels/search/boundary.hpp"

namespace sphbench {

/// What passes read at a rig's wall particles, in their sorted order. The values are random floats,
/// and the same on every back end.
template <class Real>
struct WallRig {
  WallRig(const Boundary<Real>& walls, const Conventions& c)
      : id(walls.cells.order().begin(), walls.cells.order().end()),
        velocity(id.size()),
        felt_gravity(id.size()),
        pressure(id.size()) {
    std::vector<Index> place(id.size());
    for (Index b = 0; b < id.size(); ++b) place[id[b]] = b;
    Random random(id.size());
    const auto draw = [&](double size) {
      return (size * random.vector(c.dim)).template as<float>().template as<Real>();
    };
    for (const Index b : place) {
      velocity.set(b, draw(2));
      // Over a spacing it adds as much as a cloud's pressures, so that some sums are negative.
      felt_gravity.set(b, draw(10 / c.spacing));
      pressure[b] = draw(10 * c.rest_density).x;
    }
  }

  /// The index in PassInputs::boundary.
  Field<Index> id;
  VectorField<Real> velocity, felt_gravity;
  Field<Real> pressure;
};

}  // namespace sphbench
