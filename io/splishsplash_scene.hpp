#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "solvers/scene.hpp"
#include "solvers/settings.hpp"

namespace sphbench {

struct SceneFile {
  Scene scene;
  SolverSettings settings;
  /// Each key for which a near equivalent is used.
  std::vector<std::string> warnings;
};

/// Reads a SPlisHSPlasH scene with that program's conventions and defaults;
/// docs/splishsplash-scenes.md lists the keys. A `solver` replaces the file's choice. Throws
/// InputError naming the key.
SceneFile read_splishsplash_scene(const std::filesystem::path& path,
                                  const std::string& solver = "");

}  // namespace sphbench
