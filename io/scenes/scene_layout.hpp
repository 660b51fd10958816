#pragma once

#include <map>

#include "io/text/json_object.hpp"
#include "solvers/setup/scene.hpp"

namespace sphbench {

/// The files that a scene names, each read once.
struct SceneAssets {
  std::filesystem::path folder;
  std::map<std::string, std::vector<Triangle>> meshes{};
  std::map<std::string, ParticleSet> particles{};
};

/// The physics of a scene file: particles, materials, solids and forces.
Scene read_layout(JsonObject& root, double spacing, SceneAssets& assets);

/// The object's `low` and `high`, and no other key. In 2D its z spans the plane.
/// The one that the file names. Without one it is `accurate` for a file with a tension in N/m,
/// which needs that, and else `published`.
Preset read_preset(JsonObject& root);

Box read_box(JsonObject object, int dim);
/// The material that the object names. It may be absent where there is only one.
std::size_t read_material(JsonObject& object, const Scene& scene);

}  // namespace sphbench
