#pragma once

#include <map>
#include <string>
#include <vector>

#include "solvers/state/particles.hpp"
#include "verification/probes/over_ranks.hpp"

namespace sphbench {

/// Figures of one instant, by the name of their series.
using Sample = std::map<std::string, double>;

/// Of at least one point.
Box bounds_of(const VectorField<double>& points);

inline double mass_ratio_of(const Scene& scene, const Particles& particles, std::size_t i) {
  return particles.material.empty() ? 1 : scene.mass_ratio(particles.material[i]);
}

/// The fourth harmonic of the outer quarter's directions from the centre: zero for a ball, and
/// negative for a cube along the axes.
double cubeness_of(const std::vector<Vec3d>& points, int dim,
                   Communicator& ranks = Communicator::alone());

/// What every run records: volume, centre of mass, and energy per unit mass. The energy has no
/// potential along a periodic axis.
Sample measure_basics(const Scene& scene, const Particles& particles);

/// Equal exactly when every position, velocity, density and pressure has the same bits.
std::string state_hash(const Particles& particles);

}  // namespace sphbench
