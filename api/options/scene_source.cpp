#include "api/options/scene_source.hpp"

#include "io/text/json_object.hpp"
#include "verification/scenes/preset_choice.hpp"

namespace sphbench {

std::shared_ptr<const BuiltinScene> SceneSource::under(std::optional<Preset> preset,
                                                       const std::string& kept_case) const {
  if (written && !preset) return written;
  if (!text) return own_scene_under(name, preset, kept_case);
  if (!preset) return std::make_shared<const BuiltinScene>(scene_of(SceneDocument(*text, name)));
  nlohmann::json file = parse_json(*text, name);
  if (file.contains("cases")) {
    throw InputError(
        "--preset does not apply to a scene with cases that is given as text; state "
        "the preset in the text, or load the scene from a file");
  }
  const std::string word = name_of(preset_names, *preset);
  // What is known of one preset says nothing of the other.
  if (file.value("preset", "published") != word) file.erase("known_failures");
  file["preset"] = word;
  return std::make_shared<const BuiltinScene>(scene_of(SceneDocument(file.dump(), name)));
}

}  // namespace sphbench
