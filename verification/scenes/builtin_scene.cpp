#include "verification/scenes/builtin_scene.hpp"

#include <algorithm>

#include <cmath>

#include "solvers/schemes/solver_table.hpp"
#include "solvers/setup/initial_state.hpp"
#include "verification/scenes/file_scene.hpp"

namespace sphbench {

constexpr int max_layers = 20'000;

BuiltinScene resting_pillar();
BuiltinScene surface_tension_cube();
BuiltinScene breaking_dam();
BuiltinScene martin_moyce();
BuiltinScene spheric_2();
BuiltinScene elliptical_drop();
BuiltinScene sphere_surface();

std::span<const BuiltinScene> builtin_scenes() {
  static const std::vector<BuiltinScene> table = [] {
    std::vector<BuiltinScene> scenes{resting_pillar(), surface_tension_cube(),
                                     breaking_dam(),   martin_moyce(),
                                     spheric_2(),      elliptical_drop()};
    for (const auto& [name, text] : embedded_scene_files()) {
      scenes.push_back(scene_of(SceneDocument(std::string(text), name)));
    }
    scenes.push_back(sphere_surface());
    return scenes;
  }();
  return table;
}

std::vector<const BuiltinScene*> BuiltinScene::cases() const {
  std::vector<const BuiltinScene*> all{this};
  for (const BuiltinScene& other : other_cases) all.push_back(&other);
  return all;
}

const BuiltinScene& BuiltinScene::find_case(const std::string& wanted) const {
  if (case_name().empty()) throw InputError(std::string(name) + " has no cases");
  std::vector<Named<const BuiltinScene*>> named;
  for (const BuiltinScene* each : cases()) named.push_back({each->plan->name, each});
  return *find_named(named, wanted, "case").value;
}

SolverSettings BuiltinScene::settings_for(const std::string& solver) const {
  SolverSettings settings;
  if (!is_for(settings.solver)) settings.solver = plan->solvers[0];
  if (solver.empty() && plan != nullptr && plan->solvers.empty())
    settings.solver = default_solver_for(with_spacing(own_spacing));
  if (!solver.empty()) settings.solver = solver;
  if (configure) configure(settings);
  return settings;
}

bool BuiltinScene::is_for(const std::string& solver) const {
  return plan == nullptr || plan->solvers.empty() ||
         std::find(plan->solvers.begin(), plan->solvers.end(), solver) != plan->solvers.end();
}

const BuiltinScene& find_scene(std::string_view name) {
  return find_named(builtin_scenes(), name, "scene");
}

Scene BuiltinScene::with_spacing(double spacing, int dim) const {
  if (fixed_dim && dim != 0 && dim != default_dim) {
    throw InputError(std::string(name) + " runs only with --dim " + std::to_string(default_dim));
  }
  if (plan != nullptr && plan->fixed_spacing && spacing != own_spacing) {
    throw InputError(std::string(name) +
                     " runs only at its own spacing, since it places its particles one by one");
  }
  Scene scene = make(spacing, dim == 0 ? default_dim : dim);
  scene.name = name;
  return scene;
}

Scene BuiltinScene::with_particles(double particles, int dim) const {
  require_memory_for(particles);
  if (plan != nullptr && particles == static_cast<double>(quick_particles))
    return with_spacing(own_spacing, dim);
  if (plan != nullptr && particles == static_cast<double>(full_particles))
    return with_spacing(plan->full_spacing, dim);
  if (plan != nullptr && !with_spacing(own_spacing, dim).has_fluid())
    throw InputError(std::string(name) + " has no fluid to count; --radius sets its spacing");
  const auto with_layers = [&](int layers) { return with_spacing(reference_length / layers, dim); };
  const auto surplus = [&](int layers) {
    return fluid_particle_estimate(with_layers(layers)) - particles;
  };
  int layers = 1;
  // A scene of emitters that never start has no count to reach.
  while (surplus(layers) < 0 && layers < max_layers) ++layers;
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
