#pragma once

#include "io/scenes/scene_file.hpp"

namespace sphbench {

class JsonObject;

/// The keys that say at which sizes a scene runs: `spacing` and `full_spacing`, or `size`; and
/// `any_dim` and `full_only`.
void read_size_keys(JsonObject& root, ScenePlan& plan);

}  // namespace sphbench
