#pragma once

// The triangles of marching cubes, derived from one rule on a cube's faces.

#include <array>
#include <vector>

namespace sphbench::surface {

/// Bit a of a corner's number is its coordinate along axis a.
struct CubeEdge {
  /// The lower end.
  int corner;
  int axis;

  bool operator==(const CubeEdge&) const = default;
};

/// Anticlockwise from outside the fluid.
using CubeTriangle = std::array<CubeEdge, 3>;

/// By the set of corners that are inside, one bit each. Two cubes draw the same segments on the
/// face that they share, and no other triangle edge lies in a face, so every mesh is a closed
/// manifold.
const std::array<std::vector<CubeTriangle>, 256>& cube_cases();

}  // namespace sphbench::surface
