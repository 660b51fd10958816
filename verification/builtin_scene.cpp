#include "verification/builtin_scene.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "solvers/initial_state.hpp"

namespace sphbench {

BuiltinScene resting_pillar();
BuiltinScene surface_tension_cube();
BuiltinScene breaking_dam();

std::span<const BuiltinScene> builtin_scenes() {
  static const std::array table{resting_pillar(), surface_tension_cube(), breaking_dam()};
  return table;
}

const BuiltinScene& find_scene(std::string_view name) {
  return find_named(builtin_scenes(), name, "scene");
}

Scene BuiltinScene::with_spacing(double spacing, int dim) const {
  Scene scene = make(spacing, dim);
  scene.name = name;
  return scene;
}

Scene BuiltinScene::with_particles(double particles, int dim) const {
  require_memory_for(particles);
  const auto with_layers = [&](int layers) { return with_spacing(reference_length / layers, dim); };
  const auto surplus = [&](int layers) {
    return with_layers(layers).blocks[0].particles() - particles;
  };
  int layers = 1;
  while (surplus(layers) < 0) ++layers;
  return with_layers(layers > 1 && -surplus(layers - 1) < surplus(layers) ? layers - 1 : layers);
}

FluidBlock lattice_filling(const Vec3d& size, const Conventions& conventions, std::size_t least) {
  FluidBlock block{{}, {1, 1, 1}};
  for (int axis = 0; axis < conventions.dim; ++axis) {
    block.first[axis] = conventions.spacing / 2;
    block.count[axis] =
        std::max(least, static_cast<std::size_t>(std::round(size[axis] / conventions.spacing)));
  }
  return block;
}

Vec3d filled_size(const FluidBlock& block, const Conventions& conventions) {
  Vec3d size = conventions.spacing * block.count.as<double>();
  if (conventions.dim == 2) size.z = 0;
  return size;
}

}  // namespace sphbench
