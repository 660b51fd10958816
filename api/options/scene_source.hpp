#pragma once

#include <memory>
#include <optional>
#include <string>

#include "verification/scenes/builtin_scene.hpp"

namespace sphbench {

/// Where a scene comes from, so that it can be read again under another preset.
struct SceneSource {
  /// A built-in scene's name or a path. With `text`, the path that it stands for.
  std::string name;
  std::optional<std::string> text{};
  /// As it is written, if it has been read.
  std::shared_ptr<const BuiltinScene> written{};

  /// As own_scene_under(): null for a SPlisHSPlasH file.
  std::shared_ptr<const BuiltinScene> under(std::optional<Preset> preset,
                                            const std::string& kept_case = "") const;
};

}  // namespace sphbench
