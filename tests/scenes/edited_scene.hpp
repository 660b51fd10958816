#pragma once

#include <nlohmann/json.hpp>

#include "verification/scenes/file_scene.hpp"

namespace sphbench::test {

/// A user's copy of a built-in scene. `patch` is laid over it as a case would be.
inline BuiltinScene copy_of_scene(const std::string& name, const std::string& patch = "{}") {
  nlohmann::json file = nlohmann::json::parse(builtin_scene_text(name), nullptr, true, true);
  file.merge_patch(nlohmann::json::parse(patch));
  return scene_of(SceneDocument(file.dump(), "mine.json"));
}

}  // namespace sphbench::test
