#pragma once

#include "api/options/scene_options.hpp"
#include "sphbench/sphbench.hpp"

namespace sphbench::api {

struct Scene::Data {
  SceneSource source;
  Options options;
  /// At its size, case and preset, but without the other options.
  RunRequest loaded;
  /// With those that describe the scene.
  sphbench::Scene scene;

  /// `earlier`, if not null, is loaded alike. Throws InputError.
  static Scene of(SceneSource source, Options options = {}, const RunRequest* earlier = nullptr);
  /// Throws InputError or BadInput.
  RunRequest request(const Settings& settings, std::vector<std::string>& warnings) const;
};

struct SceneAccess {
  static const sphbench::Scene& scene_in(const Scene& scene) { return scene.data_->scene; }
};

}  // namespace sphbench::api
