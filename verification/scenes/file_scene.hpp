#pragma once

// Where scenes come from: the files that the build embedded, and users' own.

#include "verification/scenes/builtin_scene.hpp"

namespace sphbench {

/// The built-in scene or the file in our own format called `name`. Null for another scene file.
std::shared_ptr<const BuiltinScene> own_scene(const std::string& name);

bool is_builtin_scene(std::string_view name);

/// The files of verification/scenes/, by name, as the build embedded them.
std::span<const Named<std::string_view>> embedded_scene_files();

/// A built-in scene's file, with `particles` as its quick size if given. Throws InputError.
std::string builtin_scene_text(std::string_view name, std::optional<std::size_t> particles = {});

}  // namespace sphbench
