#pragma once

// What the readers of a SPlisHSPlasH scene's sections share.

#include <algorithm>

#include "io/scenes/splishsplash_scene.hpp"
#include "io/text/json_object.hpp"

namespace sphbench::splishsplash {

inline constexpr NumberRange any{-1e9, 1e9}, positive{1e-9, 1e9}, not_negative{0, 1e9},
    choice{0, 99};

inline constexpr const char* misplaced =
    "ignored, as in SPlisHSPlasH 2.16, which reads it from its method's own section";

class SectionReader {
 protected:
  explicit SectionReader(SceneFile& file)
      : file_(file), scene_(file.scene), settings_(file.settings) {}

  void warn(const JsonObject& object, const std::string& key, const std::string& text) {
    file_.warnings.push_back(object.place(key) + ": " + text);
  }

  static void require_off(JsonObject& object, const std::string& key, const std::string& what) {
    if (object.number(key, any).value_or(0) != 0)
      object.refuse(key, "must be 0: sphbench has no " + what);
  }

  /// For the end of a section, once all that the peer reads has been read, ignored or refused.
  void warn_of_unread(const JsonObject& object) {
    for (const std::string& key : object.unread_keys())
      warn(object, key, "ignored, as SPlisHSPlasH 2.16 has no such key" + object.hint_for(key));
  }

  SceneFile& file_;
  Scene& scene_;
  SolverSettings& settings_;
};

/// The section `Configuration`. A `solver` replaces the file's choice. Returns whether the peer
/// samples meshes with boundary particles too.
bool read_configuration(JsonObject config, const std::string& solver, SceneFile& file);

}  // namespace sphbench::splishsplash
