#pragma once

// A triangle mesh, and what can be measured on one.

#include <array>
#include <vector>

#include "kernels/base/field.hpp"

namespace sphbench::surface {

struct Mesh {
  std::vector<Vec3d> vertices;
  /// Anticlockwise from outside.
  std::vector<std::array<Index, 3>> triangles;
  /// For 2D particles, the thickness of the slab that their outline was extruded to; otherwise 0.
  double thickness = 0;
};

/// Cavities count against it. For 2D particles it is the area.
double enclosed_volume(const Mesh& mesh);

/// Triangle edges that are not met by exactly one edge in the opposite direction, and by none in
/// the same. Zero means watertight and consistently oriented.
std::size_t count_unpaired_edges(const Mesh& mesh);

/// Connected pieces: drops, and cavities.
std::size_t count_pieces(const Mesh& mesh);

/// Of unit length: the mean over a vertex's triangles, by area.
std::vector<Vec3<float>> vertex_normals(const Mesh& mesh);

}  // namespace sphbench::surface
