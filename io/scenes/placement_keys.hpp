#pragma once

// The scene format's keys that say where a part is and how it moves.

#include "io/scenes/scene_layout.hpp"

namespace sphbench {

/// A position or a velocity, which in 2D lies in the plane. The scene takes the warning.
Vec3d read_planar(JsonObject& object, const std::string& key, Scene& scene);
/// The same, where the key is required.
Vec3d read_point(JsonObject& object, const std::string& key, Scene& scene);
/// An axis of rotation, which in 2D is z.
Vec3d read_axial(JsonObject& object, const std::string& key, const Scene& scene);

/// The file that the object's `mesh` names.
const std::vector<Triangle>& mesh_named_in(JsonObject& object, SceneAssets& assets);
/// After the object's `scale`, `rotate` and `translate`.
std::vector<Triangle> placed(std::vector<Triangle> triangles, JsonObject& object,
                             const Scene& scene);

Motion read_motion(JsonObject object, Scene& scene);

}  // namespace sphbench
