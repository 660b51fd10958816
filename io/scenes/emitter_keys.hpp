#pragma once

// The scene format's keys for nozzles.

#include "io/scenes/scene_layout.hpp"

namespace sphbench {

/// Adds it to a scene whose particles and gravity are read.
void read_emitter(JsonObject& object, Scene& scene);

}  // namespace sphbench
