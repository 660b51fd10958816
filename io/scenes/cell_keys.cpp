#include "io/scenes/cell_keys.hpp"

#include <algorithm>
#include <cmath>

#include "io/text/json_object.hpp"

namespace sphbench {

FluidBlock lattice_filling(const Vec3d& size, const Conventions& conventions) {
  FluidBlock block{{}, {1, 1, 1}};
  for (int axis = 0; axis < conventions.dim; ++axis) {
    block.first[axis] = conventions.spacing / 2;
    block.count[axis] = static_cast<std::size_t>(
        std::clamp(std::round(size[axis] / conventions.spacing), 1.0, 1e15));
  }
  return block;
}

Vec3d filled_size(const FluidBlock& block, const Conventions& conventions) {
  Vec3d size = conventions.spacing * block.count.as<double>();
  if (conventions.dim == 2) size.z = 0;
  return size;
}

FluidBlock read_cells(JsonObject object, const Conventions& conventions) {
  const Vec3d size = object.required_vector("size");
  const Vec3d at = object.vector("at").value_or(Vec3d{});
  const Vec3d anchor = object.vector("anchor").value_or(Vec3d{});
  FluidBlock block = lattice_filling(size, conventions);
  const Vec3d filled = filled_size(block, conventions);
  for (int axis = 0; axis < conventions.dim; ++axis) {
    if (size[axis] <= 0) object.fail("size", "must be above 0 along each axis");
    if (anchor[axis] < 0 || anchor[axis] > 1)
      object.fail("anchor", "must be from 0 to 1 along each axis");
    block.first[axis] += at[axis] - anchor[axis] * filled[axis];
  }
  block.round = object.flag("round").value_or(false);
  object.require_all_read();
  return block;
}

void snap_tank(JsonObject& root, Scene& scene) {
  const std::optional<Vec3d> factors = root.vector("snap_tank");
  if (!factors) return;
  if (!scene.tank || scene.blocks.empty())
    root.fail("snap_tank", "needs a tank and a block of fluid");
  const Vec3d filled = filled_size(scene.blocks[0], scene.conventions);
  for (int axis = 0; axis < scene.conventions.dim; ++axis) {
    const double factor = (*factors)[axis];
    if (factor == 0) continue;
    if (factor < 1) root.fail("snap_tank", "must be 0, or at least 1, along each axis");
    scene.tank->high[axis] = scene.tank->low[axis] + factor * filled[axis];
  }
}

}  // namespace sphbench
