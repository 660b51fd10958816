#pragma once

// Packs pictures to under a byte a dot. docs/results.md describes the bytes.

#include "io/results/results.hpp"

namespace sphbench {

/// Pictures keep one dot in each square of a grid. The odd shift, in squares, keeps a lattice off
/// their edges.
inline constexpr double dot_grid_shift = 0.23;

/// Appends the picture. The first frame lays the grid over `framing`.
void add_frame(Animation& animation, const Pictures& framing, const Picture& picture);

/// The run's own, or for a record that has none, one of its few pictures.
Animation animation_of(const RunRecord& run);

}  // namespace sphbench
