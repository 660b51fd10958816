#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "solvers/options/settings.hpp"
#include "solvers/setup/scene.hpp"

namespace sphbench {

/// Faster than any step that a solver takes.
inline constexpr NumberRange frame_rate_range{1e-6, 1e9};

struct SceneFile {
  Scene scene;
  SolverSettings settings;
  /// Each key for which a near equivalent is used.
  std::vector<std::string> warnings;
  /// 0 if the file asks for no frames.
  double frames_per_second = 0;
};

/// Reads a SPlisHSPlasH scene with that program's conventions and defaults;
/// docs/splishsplash-scenes.md lists the keys. A `solver` replaces the file's choice, and a
/// `preset` that program's defaults. Throws InputError naming the key.
SceneFile read_splishsplash_scene(const std::filesystem::path& path, const std::string& solver = "",
                                  Preset preset = Preset::published);

}  // namespace sphbench
