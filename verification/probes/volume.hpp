#pragma once

#include "kernels/base/field.hpp"
#include "kernels/conventions.hpp"
#include "kernels/search/period.hpp"
#include "solvers/ranks/communicator.hpp"

namespace sphbench {

inline constexpr std::size_t usual_particles_at_once = 500'000;

/// The space that the particles fill, from their positions alone (an area in 2D). A low density
/// error does not show this: a lattice repacks and sinks at constant density.
///
/// Each particle spreads one lattice cell of volume over a grid with a quadratic B-spline, which no
/// solver uses. The fluid is where the result exceeds one half. Spray, too sparse to reach that,
/// counts one cell a particle. The grid and its period are measured from `origin`. The grid
/// takes 40 bytes a particle, so it is made in parts of about `particles_at_once` on each rank.
double occupied_volume(const VectorField<double>& position, const Conventions& conventions,
                       const Period& period = {}, const Vec3d& origin = {},
                       std::size_t particles_at_once = usual_particles_at_once,
                       Communicator& ranks = Communicator::alone());

}  // namespace sphbench
