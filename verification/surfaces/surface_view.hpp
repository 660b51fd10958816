#pragma once

#include "io/results/results.hpp"
#include "solvers/state/particles.hpp"

namespace sphbench {

/// A picture takes some 2 microseconds a particle, and no small one shows more than these.
inline constexpr std::size_t max_viewed_particles = 2'000'000;

/// What the pictures of a run's surface show: its walls, or without any the room that `framing`
/// has.
Box view_of(const InitialState& initial, const Pictures& framing, const Period& period = {});

/// Meshes the particles for their volume. In 3D it also casts a picture of `view`. The fluid
/// goes on across a periodic side, and is cut off flat there.
SurfaceView view_surface(const Particles& particles, const Conventions& conventions,
                         const Box& view, int threads, const Period& period = {});

/// The volumes from a time on.
std::vector<double> mesh_volumes(const RunRecord& run, double from);

}  // namespace sphbench
