#include "verification/scenes/file_scene.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <mutex>

namespace sphbench {

std::span<const BuiltinScene> builtin_scenes() {
  static const std::vector<BuiltinScene> table = [] {
    std::vector<BuiltinScene> scenes;
    for (const auto& file : embedded_scene_files()) scenes.push_back(find_scene(file.name));
    return scenes;
  }();
  return table;
}

// Each is read on first use. Reading all would take most of a short command's time.
const BuiltinScene& find_scene(std::string_view name) {
  static std::mutex mutex;
  static std::map<std::string_view, BuiltinScene> known;
  const Named<std::string_view>& file = find_named(embedded_scene_files(), name, "scene");
  const std::scoped_lock lock(mutex);
  if (const auto found = known.find(file.name); found != known.end()) return found->second;
  return known.emplace(file.name, scene_of(SceneDocument(std::string(file.value), file.name)))
      .first->second;
}

bool is_builtin_scene(std::string_view name) {
  return std::ranges::any_of(embedded_scene_files(),
                             [&](const auto& file) { return file.name == name; });
}

std::shared_ptr<const BuiltinScene> own_scene(const std::string& name) {
  if (is_builtin_scene(name)) return {std::shared_ptr<void>(), &find_scene(name)};
  if (std::error_code unknown; !std::filesystem::exists(name, unknown)) {
    throw InputError("unknown scene '" + name +
                     "': it is neither a file nor a built-in scene; choose one of: " +
                     comma_separated(names_of(embedded_scene_files())));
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
