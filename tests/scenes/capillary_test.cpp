// The tension in N/m: its scenes' checks fail on planted faults, and it holds away from them.

#include <numbers>

#include "tests/scenes/edited_scene.hpp"
#include "tests/scenes/mistaken_run.hpp"
#include "tests/scenes/users_scene.hpp"

namespace sphbench::test {
namespace {

using std::numbers::pi;
using testing::Contains;
using testing::ElementsAre;
using testing::IsEmpty;

TEST(LaplaceDrop, FailsUnderATensionThatIsOffOrADrift) {
  const BuiltinScene& drop = find_scene("laplace-drop");
  const auto failures = [&](const auto& mistake) {
    return failed(judged_despite(drop, drop.with_spacing(1e-4), mistake).checks);
  };
  EXPECT_THAT(failures([](Scene& s) { s.sigma *= 1.15; }), ElementsAre("pressure-jump"));
  EXPECT_THAT(failures([](Scene& s) { s.sigma *= 0.85; }), ElementsAre("pressure-jump"));
  EXPECT_THAT(failures([](Scene& s) { s.gravity.x = 3; }), ElementsAre("rest"));
}

TEST(LaplaceDrop, HoldsInOtherUnitsKernelsAndSupports) {
  for (const char* patch :
       {R"({"kernel": "quintic"})", R"({"support_in_spacings": 4, "spacing": 0.00008})",
        R"({"spacing": 0.1, "duration": 4, "tension": {"sigma": 8000}, "viscosity": null,
            "materials": {"mercury": {"density": 13500, "viscosity": 0.15}},
            "fluid": [{"sphere": {"centre": [300, -70], "radius": 1}}], "cases": null})"}) {
    const BuiltinScene drop = copy_of_scene("laplace-drop", patch);
    EXPECT_THAT(failed(judged_as_it_is(drop, drop.with_spacing(drop.plan->spacing)).checks),
                IsEmpty())
        << patch;
  }
}

TEST(OscillatingDrop, FailsUnderATensionThatIsOff) {
  const BuiltinScene& drop = find_scene("oscillating-drop");
  Scene scene = drop.with_spacing(1.25e-4);
  scene.duration = 0.025;
  EXPECT_THAT(failed(judged_despite(drop, scene, [](Scene& s) { s.sigma *= 0.8; }).checks),
              ElementsAre("period"));
}

TEST(OscillatingDrop, ReadsThePeriodAndFailsASwingThatGrows) {
  const BuiltinScene& drop = find_scene("oscillating-drop");
  const Scene scene = drop.with_spacing(1e-4);
  const double frequency = std::sqrt(6 * 0.072 / (1000 * std::pow(7e-6 / pi, 1.5)));
  for (const double growth : {-3.0, 3.0}) {
    RunRecord run;
    run.particles = 700;
    for (int k = 0; k <= 200; ++k) {
      const double time = scene.duration * k / 200;
      run.series["time"].push_back(time);
      run.series["elongation"].push_back(0.1 * std::exp(growth * time) *
                                         std::sin(frequency * time));
    }
    drop.judge(scene, run);
    EXPECT_LT(run.measurements.at("theory-error"), 1e-4);
    EXPECT_EQ(failed(run.checks).size(), growth > 0 ? 1 : 0);
  }
}

TEST(TensionCube, StaysACubeUnderTooWeakASigma) {
  const BuiltinScene& cube = find_scene("surface-tension-cube").find_case("sigma");
  const Scene scene = cube.with_particles(400, 2);
  EXPECT_EQ(scene.agitation, 0);
  EXPECT_EQ(count_failed(judged_as_it_is(cube, scene).checks), 0);
  EXPECT_THAT(failed(judged_despite(cube, scene, [](Scene& s) { s.sigma /= 100; }).checks),
              Contains("shape"));
}

class Sigma : public UsersScene {
 protected:
  /// A block of 2.4 x 1.2 mm on a floor, without weight. It names no preset.
  int run_drop(const std::string& patch, const std::string& options = "") {
    json scene = json::parse(R"({"sphbench_scene": 1, "dim": 2, "spacing": 1e-4, "duration": 0.04,
      "gravity": 0, "tension": {"sigma": 0.072}, "viscosity": {"model": "morris", "coefficient": 5e-5},
      "tank": {"low": [-0.004, 0], "high": [0.004, 0.004]}, "solvers": ["wcsph"], "no_slip": false,
      "fluid": [{"block": {"low": [-0.0012, 0], "high": [0.0012, 0.0012]}}]})");
    scene.merge_patch(json::parse(patch));
    return run_text(scene.dump(), "--no-frames " + options);
  }
};

TEST_F(Sigma, ADropOnAFloorTakesItsContactAngle) {
  // The height of the centre of a circular segment of the drop's area.
  const auto centre_at = [](double degrees) {
    const double angle = degrees * pi / 180;
    const double share = angle - std::sin(angle) * std::cos(angle);
    return std::sqrt(2.88e-6 / share) *
           (2 * std::pow(std::sin(angle), 3) / (3 * share) - std::cos(angle));
  };
  for (const int degrees : {50, 90, 120}) {
    ASSERT_EQ(run_drop("{}", "--contact-angle " + std::to_string(degrees)), 0) << err;
    EXPECT_GT(last("centre_y"), centre_at(degrees - 10));
    EXPECT_LT(last("centre_y"), centre_at(degrees + 10));
  }
  EXPECT_EQ(record()["preset"], "accurate");
}

TEST_F(Sigma, IsRefusedWhereItCannotWork) {
  for (const char* patch : {R"({"preset": "published"})", R"({"support_in_spacings": 2})",
                            R"({"walls": "weighted"})"}) {
    EXPECT_EQ(run_drop(patch), 2) << patch;
    EXPECT_THAT(err, HasSubstr("the tension sigma needs the accurate preset"));
  }
  EXPECT_EQ(run_drop(R"({"tension": {"contact_angle": 180}})"), 2);
  EXPECT_THAT(err, HasSubstr("tension.contact_angle"));
  EXPECT_EQ(sphbench("run breaking-dam --sigma 0.07 --out @o"), 2);
  EXPECT_THAT(err, HasSubstr("accurate preset"));
}

}  // namespace
}  // namespace sphbench::test
