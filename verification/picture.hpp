#pragma once

#include "io/results.hpp"
#include "solvers/particles.hpp"

namespace sphbench {

/// An empty set of pictures, framed to show the scene's walls, or its fluid if it has none.
Pictures frame_pictures(const Scene& scene, const InitialState& initial, bool by_pressure);

/// Cuts the front half of the fluid away, to show its inside. Keeps the frontmost particle in each
/// dot-sized square, so that the record stays small however many particles there are.
Picture take_picture(const Pictures& framing, const Particles& particles, double time,
                     bool by_pressure);

}  // namespace sphbench
