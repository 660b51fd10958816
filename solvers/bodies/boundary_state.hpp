#pragma once

#include <span>

#include "solvers/state/fluid.hpp"

namespace sphbench {

/// Saves or loads the wall particles of a scene with moving bodies. Their order within a cell comes
/// from every earlier sort, and decides the order of sums. `samples` counts each body's particles.
template <class Real>
void keep_boundary(Fluid<Real>& fluid, std::span<const std::size_t> samples,
                   const Archive& archive) {
  const Boundary<Real>& present = fluid.neighbourhood().boundary();
  Field<Index> sample = present.sample;
  const std::size_t count = sample.size();
  VectorField<Real> position = present.position;
  position.resize(count);  // Without the ghosts.
  Field<Real> mass(present.mass.data(), present.mass.data() + count);
  Field<Real> owner(present.owner.data(), present.owner.data() + count);
  archive.vectors("position", position, count);
  archive.array("mass", mass, count);
  archive.array("owner", owner, count);
  archive.array("sample", sample, count);
  if (!archive.is_loading()) return;
  for (std::size_t k = 0; k < count; ++k) {
    const bool fits =
        owner[k] == 0 || (owner[k] >= 1 && owner[k] <= static_cast<Real>(samples.size()) &&
                          sample[k] < samples[static_cast<std::size_t>(owner[k]) - 1]);
    if (!fits) archive.require(false, "owner");
  }
  fluid.neighbourhood().change_boundary([&](Boundary<Real>& boundary) {
    boundary.position = position;
    boundary.mass = mass;
    boundary.owner = owner;
    boundary.sample = sample;
  });
}

}  // namespace sphbench
