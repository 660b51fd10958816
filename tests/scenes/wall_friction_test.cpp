// Walls without slip, in users' files: fixed or sliding, thick or of one layer.

#include <fmt/format.h>

#include "tests/scenes/edited_scene.hpp"
#include "tests/scenes/users_scene.hpp"
#include "tests/support/errors.hpp"

namespace sphbench::test {
namespace {

class WallFriction : public UsersScene {};

TEST_F(WallFriction, AUsersPeriodicChannelReachesPoiseuillesMeanSpeed) {
  for (const char* preset : {"published", "accurate"}) {
    const std::string patch = fmt::format(
        R"({{"preset": "{}", "no_slip": true, "duration": 2,
             "viscosity": {{"model": "morris", "coefficient": 0.5}},
             "probes": {{"u": {{"kind": "velocity", "axis": "x"}}}}}})",
        preset);
    ASSERT_EQ(run("periodic", "--solver wcsph", patch), 0) << err;
    // F H^2 / (12 nu)
    EXPECT_NEAR(6 * last("u"), 1, 0.02) << preset;
  }
}

// At 10 across, walls that act 0.1 spacings too far back make the flow 6% faster.
TEST_F(WallFriction, OneLayerActsOnTheTrueSurfaceForAnyKernelAndDimension) {
  const auto mean_speed = [&](const char* patch) {
    json scene = json::parse(R"({"sphbench_scene": 1, "dim": 2, "spacing": 0.1, "duration": 1,
        "gravity": [0.12, 0, 0], "no_slip": true, "periodic": ["x"], "flow_speed": 0.05,
        "viscosity": {"model": "morris", "coefficient": 1},
        "tank": {"low": 0, "high": [0.6, 1, 0.4]},
        "fluid": [{"block": {"low": 0, "high": [0.6, 1, 0.4]}}],
        "probes": {"u": {"kind": "velocity", "axis": "x"}}})");
    scene.merge_patch(json::parse(patch));
    EXPECT_EQ(run_text(scene.dump(), "--solver wcsph"), 0) << err;
    return last("u") / 0.01;
  };
  for (
      const char* patch :
      {"{}", R"({"dim": 3, "periodic": ["x", "z"]})", R"({"walls": "balanced"})",
       R"({"kernel": "wendland", "support_in_spacings": 3})",
       R"({"kernel": "wendland", "support_in_spacings": 3, "solver": {"all": {"evolved_density": true}}})"}) {
    EXPECT_NEAR(mean_speed(patch), 1, 0.05) << patch;
  }
}

TEST_F(WallFriction, TwoLikeFluidsAreBrakedAsOneIs) {
  json scene = json::parse(R"({"sphbench_scene": 1, "dim": 2, "spacing": 0.1, "duration": 1,
      "gravity": [0.12, 0], "no_slip": true, "periodic": ["x"], "flow_speed": 0.05,
      "materials": {"a": {"viscosity": 1}, "b": {"viscosity": 1}},
      "tank": {"low": 0, "high": [0.6, 1]},
      "fluid": [{"block": {"low": 0, "high": [0.6, 0.5]}, "material": "a"},
                {"block": {"low": [0, 0.5], "high": [0.6, 1]}, "material": "b"}],
      "probes": {"u": {"kind": "velocity", "axis": "x"}}})");
  ASSERT_EQ(run_text(scene.dump(), "--solver wcsph"), 0) << err;
  const double mixed = last("u");
  // A mixture's viscosity is Mueller's.
  scene.merge_patch(
      json::parse(R"({"materials": null, "fluid": [{"block": {"low": 0, "high": [0.6, 1]}}],
      "viscosity": {"model": "mueller", "coefficient": 1}})"));
  ASSERT_EQ(run_text(scene.dump(), "--solver wcsph"), 0) << err;
  EXPECT_NEAR(mixed / last("u"), 1, 1e-3);
}

TEST_F(WallFriction, AnyWallSlidesAndItsWorkIsNoBlowUp) {
  ASSERT_EQ(run_text(R"({"sphbench_scene": 1, "spacing": 0.125, "duration": 1, "gravity": 0,
      "preset": "accurate", "no_slip": true, "periodic": ["y", "z"],
      "sliding_walls": {"-x": [0, 0, 2], "+x": [0, 1, 0]},
      "materials": {"oil": {"viscosity": 1}},
      "tank": {"low": 0, "high": [1, 0.75, 0.75]},
      "fluid": [{"block": {"low": 0, "high": [1, 0.75, 0.75]}}],
      "probes": {"v": {"kind": "velocity", "axis": "y", "region": {"low": 0, "high": [0.5, 1, 1]}},
                 "w": {"kind": "velocity", "axis": "z", "region": {"low": 0, "high": [0.5, 1, 1]}}}})",
                     "--solver wcsph"),
            0)
      << err;
  EXPECT_NEAR(last("v"), 0.25, 0.01);
  EXPECT_NEAR(last("w"), 1.5, 0.02);
}

TEST(SlidingWalls, AFaultIsNamed) {
  // clang-format off
  for (const auto& row : std::vector<std::array<const char*, 2>>{
      {R"({"sliding_walls": {"+y": [1, 0.1]}})", "sliding_walls.+y must lie in the wall's plane, so its y must be 0"},
      {R"({"sliding_walls": {"-x": [0, 1]}})", "sliding_walls.-x is a periodic side"},
      {R"({"sliding_walls": {"+z": [1, 0]}})", "sliding_walls.+z is no wall of a 2D scene"},
      {R"({"sliding_walls": {"y": [1, 0]}})", "sliding_walls.y"},
      {R"({"sliding_walls": {"+y": "fast"}})", "sliding_walls.+y"},
      {R"({"no_slip": null})", "sliding_walls needs no_slip"},
      {R"({"tank": null, "snap_tank": null, "periodic": null})", "sliding_walls needs a tank"}}) {
    // clang-format on
    EXPECT_THAT(error_of([&] { copy_of_scene("couette", row[0]); }), HasSubstr(row[1]));
  }
}

TEST(SlidingWalls, TheFlowSpeedKnowsWhatDrivesAndBrakesAChannel) {
  const auto speed = [](const char* name, const std::string& keys) {
    return copy_of_scene(name, R"({"judge": null, "judge_finishes": null, )" + keys + "}")
        .with_spacing(0.05)
        .flow_speed;
  };
  EXPECT_NEAR(speed("couette", R"("sliding_walls": {"+y": [-3, 0]})"), 3, 1e-9);
  EXPECT_NEAR(speed("poiseuille", R"("duration": 100)"), 1, 1e-9);
  EXPECT_NEAR(speed("poiseuille", R"("duration": 5)"), 0.4, 1e-9);
  EXPECT_NEAR(speed("poiseuille", R"("no_slip": false)"), 3.2, 1e-9);
  // Weightless fluid in a wider tank may touch no wall.
  EXPECT_NEAR(speed("poiseuille", R"("snap_tank": [1, 2], "duration": 1000)"), 80, 1e-9);
  // A film on the floor is at most as deep as the tank: F H^2 / (2 nu).
  EXPECT_NEAR(
      speed("poiseuille", R"("snap_tank": [1, 2], "duration": 1000, "gravity": [0.08, -1e-9])"), 16,
      1e-6);
}

}  // namespace
}  // namespace sphbench::test
