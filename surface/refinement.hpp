#pragma once

// Thesis 6.2.2 to 6.2.4: more points on the surface that some points sample.

#include "surface/points.hpp"

namespace sphbench::surface {

struct RefinementOptions {
  int steps = 3;
  /// The thesis's beta over the radius: a child this near to any point is merged into that point.
  double collision_distance = 0.2;
  /// Only a further step needs the neighbours of the last step's points.
  bool keep_neighbours = false;
};

/// The given points stay first, in their order. A collision moves the point that was hit, so the
/// order of work matters and it runs on one thread. Throws InputError if the result would not fit
/// in memory.
Points refine(Points points, const RefinementOptions& options = {});

}  // namespace sphbench::surface
