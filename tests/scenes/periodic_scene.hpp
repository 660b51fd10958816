#pragma once

#include <nlohmann/json.hpp>

#include "io/scenes/scene_file.hpp"
#include "solvers/setup/initial_state.hpp"

namespace sphbench::test {

/// A channel of 20 x 10 spacings that repeats along x and is half full, with `patch` laid over it.
inline SceneDocument channel_document(const std::string& patch) {
  nlohmann::json scene = nlohmann::json::parse(R"({"sphbench_scene": 1, "dim": 2, "spacing": 0.1,
      "tank": {"low": 0, "high": [2, 1, 0.6]}, "periodic": ["x"],
      "fluid": [{"block": {"low": 0, "high": [2, 0.5, 0.6]}, "around": true}]})");
  scene.merge_patch(nlohmann::json::parse(patch));
  return {scene.dump(), "channel.json"};
}

inline Scene channel(const std::string& patch = "{}") {
  const SceneDocument document = channel_document(patch);
  return document.scene(0, document.plans()[0].spacing);
}

inline InitialState channel_state(const std::string& patch = "{}") {
  return make_initial_state(channel(patch));
}

}  // namespace sphbench::test
