#pragma once

// Thesis 6.2.1: which particles lie on the surface.

#include <vector>

#include "kernels/backend.hpp"
#include "kernels/conventions.hpp"
#include "kernels/threads/team.hpp"
#include "surface/points.hpp"

namespace sphbench::surface {

/// Offsets from the centre of mass, in support radii. The face of a lattice has 0.25.
struct Thresholds {
  double to_enter = 0.13, to_stay = 0.11;
};

struct Detection {
  /// The surface particles, with the neighbours that they have in the simulation.
  Points points;
  /// The input's index of each point.
  std::vector<Index> particle;
  /// Points without any neighbour, and points that only the lower threshold kept.
  std::size_t isolated = 0, retained = 0;
};

/// `was_surface` marks the previous frame's surface particles by this frame's indices, or is empty.
/// Throws ParticleError.
Detection detect(const VectorField<double>& position, const Conventions& conventions,
                 const Backend& backend, Team& team, const std::vector<bool>& was_surface = {},
                 const Thresholds& thresholds = {});

}  // namespace sphbench::surface
