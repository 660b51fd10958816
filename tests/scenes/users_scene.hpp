#pragma once

#include <gmock/gmock.h>

#include "tests/support/program.hpp"

namespace sphbench::test {

using testing::HasSubstr;
using testing::Not;

/// Runs the scenes of fixtures/scenes, each of which stands for a kind of public bug report.
class UsersScene : public Program {
 protected:
  UsersScene() { std::filesystem::copy(SPHBENCH_SOURCE "/tests/fixtures/scenes", path("")); }

  /// `patch` is laid over the scene as a case would be.
  int run(const std::string& name, const std::string& options = "",
          const std::string& patch = "{}") {
    json scene = json::parse(read(name + ".json"));
    scene.merge_patch(json::parse(patch));
    return run_text(scene.dump(), options);
  }
  int run_text(const std::string& scene, const std::string& options = "") {
    write("scene.json", scene);
    return sphbench("run @scene.json --threads 1 --quiet --out @o " + options);
  }

  json record() const { return results()["runs"][0]; }
  double last(const std::string& series) const { return record()["series"][series].back(); }
  std::string failure() const { return record().value("failure", ""); }
  json listed(const std::string& series) const { return json::parse(read("o/" + series))["files"]; }
};

}  // namespace sphbench::test
