#pragma once

#include "io/results/results.hpp"
#include "solvers/state/particles.hpp"

namespace sphbench {

enum class Colouring { speed, pressure, material, temperature, stress };

/// An empty set of pictures, framed to show the scene's walls, or its fluid if it has none. Along
/// a periodic axis the frame is the box.
Pictures frame_pictures(const Scene& scene, const InitialState& initial, Colouring colouring);

/// Cuts the front half of the fluid away, to show its inside. Keeps the frontmost particle in each
/// dot-sized square, so that the record stays small however many particles there are.
/// Shows only what lies within `depth` behind the cut, so that a solid leaves a hole.
Picture take_picture(const Pictures& framing, const Particles& particles, Colouring colouring,
                     double depth = 1e300, const Period& period = {});

/// Adds the boundary particles that lie in the plane of the cut, for a scene with solids or
/// nozzles.
void add_walls(const Pictures& framing, const InitialState& initial, const Particles& particles,
               Picture& picture, const Period& period = {});

}  // namespace sphbench
