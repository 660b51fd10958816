// The scene `archimedes`: each of its checks fails on a planted fault.

#include "io/text/json_object.hpp"
#include "tests/scenes/users_scene.hpp"
#include "verification/scenes/file_scene.hpp"

namespace sphbench::test {
namespace {

class Archimedes : public UsersScene {
 protected:
  /// The names of the checks that one case fails, with `patch` laid over it.
  std::vector<std::string> failures(const std::string& which, const std::string& patch,
                                    const std::string& solver = "iisph") {
    json file = parse_json(builtin_scene_text("archimedes", std::nullopt), "");
    for (json& each : file["cases"]) {
      if (each["name"] == which) each.merge_patch(json::parse(patch));
    }
    EXPECT_LE(run_text(file.dump(), "--check --no-frames --solver " + solver + " --case " + which),
              1)
        << err;
    std::vector<std::string> names;
    const json checks = record()["checks"];
    for (const json& check : checks) {
      EXPECT_TRUE(check["value"].is_number()) << check;
      if (check["passed"] == false) names.push_back(check["name"]);
    }
    return names;
  }
  double theory_error() const { return record()["measurements"]["theory-error"]; }
};

using testing::ElementsAre;

TEST_F(Archimedes, ADiscThatDisplacesTooMuchFailsItsBuoyancy) {
  EXPECT_THAT(
      failures("fixed", R"({"spacing": 0.04, "solids": {"disc": {"sphere": {"radius": 0.104}}}})"),
      ElementsAre("buoyancy"));
  // The judge takes the disc as it is.
  EXPECT_LT(theory_error(), 0.03);
}

TEST_F(Archimedes, JammedFluidLetsNoDiscRiseOrSink) {
  const std::string jammed = R"({"spacing": 0.04, "preset": "published"})";
  EXPECT_THAT(failures("light", jammed), ElementsAre("rises-shortfall"));
  EXPECT_THAT(failures("heavy", R"({"preset": "published"})"), ElementsAre("sinks"));
}

TEST_F(Archimedes, ADiscThatIsThreePercentOffDoesNotHover) {
  EXPECT_THAT(failures("neutral", R"({"solids": {"disc": {"free": {"density": 970}}}})", "wcsph"),
              ElementsAre("hovers"));
}

TEST(ArchimedesJudge, ReadsTheErrorOfTheBuoyancyFromTheFirstAcceleration) {
  const BuiltinScene& light = find_scene("archimedes").find_case("light");
  for (const double error : {0.0, 0.02, -0.05}) {
    const double acceleration = 9.81 * (1000 * (1 + error) - 950) / (950 + 1000);
    RunRecord run;
    for (int k = 0; k <= 100; ++k) {
      const double time = 0.03 * k;
      run.series["time"].push_back(time);
      run.series["height"].push_back(0.4 + 0.01 * time + acceleration * time * time / 2);
    }
    light.judge(light.with_spacing(0.02), run);
    EXPECT_NEAR(run.measurements.at("theory-error"), std::abs(error), 1e-9);
  }
}

}  // namespace
}  // namespace sphbench::test
