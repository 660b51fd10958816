// What a closed mesh encloses: its mass, or the fluid that fills it.

#include <algorithm>
#include <cmath>

#include "kernels/base/errors.hpp"
#include "solvers/geometry/mesh_shape.hpp"

namespace sphbench {

// Sums signed simplices from one point. Over a simplex with corners 0, a, b (and c) and s their
// sum, x x^T integrates to its volume times (a a^T + b b^T + c c^T + s s^T) / ((dim + 1) (dim +
// 2)).
WeldedMesh::Bulk WeldedMesh::bulk(int dim) const {
  Vec3d origin = vertices_.empty() ? Vec3d{} : vertices_[0];
  if (dim == 2) origin.z = 0;
  double volume = 0;
  Vec3d first;
  Mat3d second;
  for (Triangle t : cut_.flattened(offset_by(0))) {
    const Vec3d normal = cross(t[1] - t[0], t[2] - t[0]);
    if (dim == 2) {
      const auto ends = cut_with_plane(t);
      if (!ends) continue;
      t = {(*ends)[0], (*ends)[1], origin};
      if (cross(normal, t[1] - t[0]).z < 0) std::swap(t[0], t[1]);
    }
    for (Vec3d& corner : t) corner -= origin;
    const double part = dim == 3 ? dot(t[0], cross(t[1], t[2])) / 6 : cross(t[0], t[1]).z / 2;
    const Vec3d sum = t[0] + t[1] + t[2];
    volume += part;
    first += part / (dim + 1) * sum;
    second += part / ((dim + 1) * (dim + 2)) *
              (outer(t[0], t[0]) + outer(t[1], t[1]) + outer(t[2], t[2]) + outer(sum, sum));
  }
  if (!(volume > 0)) return {};
  const Vec3d centre = first / volume;
  second = second - volume * outer(centre, centre);
  const Mat3d about_z = Mat3d::diagonal(diagonal_sum(second));
  return {volume, origin + centre, dim == 3 ? about_z - second : about_z};
}

FluidBlock block_inside(const std::vector<Triangle>& outline, const Conventions& conventions) {
  const WeldedMesh mesh(outline);
  if (mesh.open_edges() > 0) {
    throw InputError("it is open along " + std::to_string(mesh.open_edges()) +
                     " edges, and only a closed mesh can be filled");
  }
  if (mesh.has_overlaps()) throw InputError("its parts overlap; join them by a boolean union");
  const double volume = mesh.bulk(conventions.dim).volume;
  if (volume == 0)
    throw InputError(conventions.dim == 3 ? "it encloses nothing" : "it does not cross z = 0");
  const Box box = bounds_of(outline);
  FluidBlock block{{}, {1, 1, 1}};
  for (int axis = 0; axis < conventions.dim; ++axis) {
    const double cells = std::clamp(std::round(box.size()[axis] / conventions.spacing), 1.0, 1e15);
    block.count[axis] = static_cast<std::size_t>(cells);
    block.first[axis] = box.centre()[axis] - (cells - 1) / 2 * conventions.spacing;
  }
  block.filled_share = std::min(volume / (block.particles() * conventions.cell_volume()), 1.0);
  block.outline = mesh.offset_by(0);
  for (Triangle& triangle : block.outline) {
    for (Vec3d& corner : triangle) corner -= block.first;
  }
  return block;
}

}  // namespace sphbench
