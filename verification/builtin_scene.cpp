#include "verification/builtin_scene.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "solvers/initial_state.hpp"

namespace sphbench {

BuiltinScene resting_pillar();
BuiltinScene surface_tension_cube();
BuiltinScene breaking_dam();
BuiltinScene martin_moyce();
BuiltinScene spheric_2();
BuiltinScene elliptical_drop();

std::span<const BuiltinScene> builtin_scenes() {
  static const std::array table{resting_pillar(), surface_tension_cube(),
                                breaking_dam(),   martin_moyce(),
                                spheric_2(),      elliptical_drop()};
  return table;
}

const BuiltinScene& find_scene(std::string_view name) {
  return find_named(builtin_scenes(), name, "scene");
}

Scene BuiltinScene::with_spacing(double spacing, int dim) const {
  if (fixed_dim && dim != 0 && dim != default_dim) {
    throw InputError(std::string(name) + " runs only with --dim " + std::to_string(default_dim));
  }
  Scene scene = make(spacing, dim == 0 ? default_dim : dim);
  scene.name = name;
  return scene;
}

Scene BuiltinScene::with_particles(double particles, int dim) const {
  require_memory_for(particles);
  const auto with_layers = [&](int layers) { return with_spacing(reference_length / layers, dim); };
  const auto surplus = [&](int layers) {
    const FluidBlock block = with_layers(layers).blocks[0];
    const double ball_share = std::numbers::pi / (block.count.z > 1 ? 6 : 4);
    return block.particles() * (block.round ? ball_share : 1) - particles;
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

Scene dam_in_tank(const Vec3d& water, const Vec3d& tank, const Conventions& conventions) {
  Scene scene;
  scene.conventions = conventions;
  scene.blocks = {lattice_filling(water, conventions)};
  Vec3d size = filled_size(scene.blocks[0], conventions);
  for (int axis = 0; axis < conventions.dim; ++axis) size[axis] = std::max(size[axis], tank[axis]);
  scene.tank = Box{{}, size};
  scene.flow_speed = std::sqrt(2 * length(scene.gravity) * water.y);
  return scene;
}

Vec3d filled_size(const FluidBlock& block, const Conventions& conventions) {
  Vec3d size = conventions.spacing * block.count.as<double>();
  if (conventions.dim == 2) size.z = 0;
  return size;
}

}  // namespace sphbench
