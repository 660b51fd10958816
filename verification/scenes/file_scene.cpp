#include "verification/scenes/file_scene.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace sphbench {

std::span<const BuiltinScene> builtin_scenes() {
  static const std::vector<BuiltinScene> table = [] {
    std::vector<BuiltinScene> scenes;
    for (const auto& [name, text] : embedded_scene_files())
      scenes.push_back(scene_of(SceneDocument(std::string(text), name)));
    return scenes;
  }();
  return table;
}

const BuiltinScene& find_scene(std::string_view name) {
  return find_named(builtin_scenes(), name, "scene");
}

bool is_builtin_scene(std::string_view name) {
  return std::any_of(builtin_scenes().begin(), builtin_scenes().end(),
                     [&](const BuiltinScene& builtin) { return builtin.name == name; });
}

std::shared_ptr<const BuiltinScene> own_scene(const std::string& name) {
  if (is_builtin_scene(name)) return {std::shared_ptr<void>(), &find_scene(name)};
  if (std::error_code unknown; !std::filesystem::exists(name, unknown)) {
    throw InputError("unknown scene '" + name +
                     "': it is neither a file nor a built-in scene; choose one of: " +
                     comma_separated(names_of(builtin_scenes())));
  }
  const std::optional<std::string> text = own_scene_text(name);
  return text ? std::make_shared<const BuiltinScene>(scene_of(SceneDocument(*text, name)))
              : nullptr;
}

std::string builtin_scene_text(std::string_view name, std::optional<std::size_t> particles) {
  std::string text(find_named(embedded_scene_files(), name, "scene").value);
  if (!particles) return text;
  // The text is edited, since parsing it would lose its comments.
  const auto entry = [](std::size_t count) { return fmt::format("\"particles\": {}", count); };
  const std::string own = entry(find_scene(name).quick_particles);
  const std::size_t place = text.find(own);
  if (place == std::string::npos) {
    throw InputError(
        fmt::format("--particles does not apply to {}; change the spacing in its file", name));
  }
  return text.replace(place, own.size(), entry(*particles));
}

}  // namespace sphbench
