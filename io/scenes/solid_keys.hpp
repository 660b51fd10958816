#pragma once

// The scene format's keys for walls and rigid bodies.

#include "io/scenes/scene_layout.hpp"

namespace sphbench {

/// Adds it to a scene whose particles are read.
void read_solid(const std::string& name, JsonObject& object, SceneAssets& assets, Scene& scene);

}  // namespace sphbench
