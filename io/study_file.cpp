#include "io/study_file.hpp"

#include <algorithm>

#include "io/json_object.hpp"
#include "io/json_schema.hpp"

namespace sphbench {
namespace {

using nlohmann::json;

/// Sets each option that `object` holds.
void overlay(OptionGrid& grid, const json& object, const std::string& place,
             const std::vector<std::string>& options) {
  if (!object.is_object()) throw InputError(place + " must be an object");
  for (const auto& [spelling, value] : object.items()) {
    std::string key = spelling;
    std::replace(key.begin(), key.end(), '_', '-');
    if (std::find(options.begin(), options.end(), key) == options.end()) {
      throw InputError(fmt::format("{} has the unknown key {}; a study takes: {}", place,
                                   excerpt(spelling), comma_separated(options)));
    }
    std::vector<std::string>& values = grid[key] = {};
    for (const json& item : value.is_array() ? value : json::array({value})) {
      if (!item.is_string() && !item.is_number()) {
        throw InputError(
            fmt::format("{}: {} must be a number, a string or a list of them", place, key));
      }
      values.push_back(item.is_string() ? item.get<std::string>() : item.dump());
    }
    if (values.empty()) throw InputError(fmt::format("{}: the list {} is empty", place, key));
  }
}

}  // namespace

std::optional<Study> read_study(const std::filesystem::path& path,
                                const std::vector<std::string>& options) {
  json root = read_json(path);
  if (!root.is_object() || !root.contains("scene")) return std::nullopt;
  require_format(root, Study::format, path, "a study file");
  Study study;
  JsonReader(root, path.string() + ':')("scene", study.scene);
  if (std::error_code unknown;
      std::filesystem::is_regular_file(path.parent_path() / study.scene, unknown)) {
    study.scene = path.parent_path() / study.scene;
  }
  const json runs = root.value("runs", json::array({json::object()}));
  if (!runs.is_array() || runs.empty()) {
    throw InputError(path.string() + ": runs must be a list of one or more objects");
  }
  for (const char* key : {"format", "scene", "runs"}) root.erase(key);
  OptionGrid shared;
  overlay(shared, root, path, options);
  for (const json& run : runs) {
    const std::string place = fmt::format("{}: runs[{}]", path.string(), study.grids.size());
    overlay(study.grids.emplace_back(shared), run, place, options);
  }
  return study;
}

}  // namespace sphbench
