#include "io/scenes/study_file.hpp"

#include <algorithm>

#include "io/text/json_object.hpp"
#include "io/text/json_schema.hpp"

namespace sphbench {
namespace {

using nlohmann::json;

/// Sets each option that `object` holds.
std::string option_spelt(std::string key) {
  std::replace(key.begin(), key.end(), '_', '-');
  return key;
}

/// Names all of them at once, so that a file need not be mended key by key.
void refuse_unknown_keys(const json& shared, const json& runs, const std::string& file,
                         const std::vector<std::string>& options) {
  // A screenful.
  constexpr std::size_t most_named = 30;
  std::vector<std::string> faults;
  const auto look_in = [&](const json& object, const std::string& place) {
    if (!object.is_object()) return;
    for (const auto& item : object.items()) {
      if (faults.size() < most_named &&
          std::find(options.begin(), options.end(), option_spelt(item.key())) == options.end())
        faults.push_back(place + " has the unknown key " + excerpt(item.key()));
    }
  };
  look_in(shared, file);
  for (std::size_t k = 0; k < runs.size(); ++k)
    look_in(runs[k], fmt::format("{}: runs[{}]", file, k));
  if (!faults.empty())
    throw InputError(comma_separated(faults) + "; a study takes: " + comma_separated(options));
}

void overlay(OptionGrid& grid, const json& object, const std::string& place) {
  if (!object.is_object()) throw InputError(place + " must be an object");
  for (const auto& [spelling, value] : object.items()) {
    const std::string key = option_spelt(spelling);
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
  refuse_unknown_keys(root, runs, path.string(), options);
  OptionGrid shared;
  overlay(shared, root, path);
  for (const json& run : runs) {
    const std::string place = fmt::format("{}: runs[{}]", path.string(), study.grids.size());
    overlay(study.grids.emplace_back(shared), run, place);
  }
  return study;
}

}  // namespace sphbench
