#pragma once

#include "io/scene_file.hpp"
#include "verification/builtin_scene.hpp"

namespace sphbench {

/// The document's first case, holding the others. Their probes and checks are the document's.
BuiltinScene scene_of(const SceneDocument& document);

/// The built-in scenes that are scene files, by name, as the build embedded them.
std::span<const Named<std::string_view>> embedded_scene_files();

}  // namespace sphbench
