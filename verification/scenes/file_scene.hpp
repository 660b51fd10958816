#pragma once

#include "io/scenes/scene_file.hpp"
#include "verification/scenes/builtin_scene.hpp"

namespace sphbench {

/// The document's first case, holding the others. Their probes and checks are the document's.
BuiltinScene scene_of(const SceneDocument& document);

/// The built-in scene or the file in our own format called `name`. Null for another scene file.
std::shared_ptr<const BuiltinScene> own_scene(const std::string& name);

/// The built-in scenes that are scene files, by name, as the build embedded them.
std::span<const Named<std::string_view>> embedded_scene_files();

}  // namespace sphbench
