#pragma once

#include <cstdint>
#include <vector>

#include "kernels/threads/team.hpp"
#include "surface/mesh.hpp"

namespace sphbench::surface {

struct Image {
  int width = 0, height = 0;
  /// Red, green and blue of each pixel, row by row from the top.
  std::vector<std::uint8_t> rgb;
};

/// What a picture shows. The box alone places the camera, so frames with one box share their view.
struct View {
  Vec3d low, high;
  int width = 0, height = 0;
  /// The axes along which the box has no sides to draw.
  Vec3<bool> open{};
};

/// The pixels that a metre takes.
double scale_of(const View& view, bool flat);

/// Casts four parallel rays a pixel, from the front, the right and above, and shades what each hits
/// first: the mesh, or else the far sides of the box. A slab is seen straight on and not shaded.
Image cast_rays(const Mesh& mesh, const View& view, Team& team);

}  // namespace sphbench::surface
