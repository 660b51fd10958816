#pragma once

#include <cstdint>

#include "solvers/state/particles.hpp"

namespace sphbench {

/// Every input that any pass reads. The values are floats, so all back ends get the same numbers,
/// and no pass inherits another's rounding.
struct PassInputs {
  Conventions conventions;
  float dt = 0;
  VectorField<float> position, boundary, velocity, acceleration, predicted_position;
  Field<float> density, pressure, advected_density, diagonal;
};

/// About `particles` on a lattice in a tank, each moved by up to `jitter` spacings along each axis,
/// with random fields. The seed also places the tank, so that tile edges cut it anywhere.
PassInputs jittered_cloud(std::size_t particles, const Conventions& conventions, std::uint64_t seed,
                          double jitter = 0.3);

/// A state from a simulation, with the fields that it lacks derived from those that it has.
PassInputs inputs_from(const Particles& state, const VectorField<double>& boundary,
                       const Conventions& conventions, double dt);

/// A pair within rounding of the support may be listed or not, and both are right. A pass whose
/// term does not vanish there, such as a maximum over neighbours or any sum of the cut Gaussian,
/// then has two right results. This nudges the particles of such pairs until it has one.
PassInputs without_borderline_pairs(PassInputs inputs);

}  // namespace sphbench
