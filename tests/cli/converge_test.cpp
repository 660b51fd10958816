#include <gmock/gmock.h>

#include "bench/sweep/spacing_ladder.hpp"
#include "io/results/results_json.hpp"
#include "tests/support/program.hpp"
#include "verification/judges/theory_error.hpp"

namespace sphbench::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

class Converge : public Program {
 protected:
  /// A block in free fall. Symplectic Euler has it fall g t dt / 2 too far, and the step is in
  /// proportion to the spacing, so the order is 1.
  void write_fall(const std::string& patch = "{}") {
    json scene = json::parse(R"({"sphbench_scene": 1, "dim": 2, "spacing": 0.05, "duration": 0.1,
        "gravity": [0, -10], "flow_speed": 2, "solvers": ["wcsph"],
        "solver": {"wcsph": {"damped_start": false}},
        "fluid": [{"block": {"low": 0, "high": 0.2}}],
        "checks": {"drop": {"of": "centre_y", "statistic": "last", "expected": 0.05, "at_most": 1e-9}}})");
    scene.merge_patch(json::parse(patch));
    write("fall.json", scene.dump());
  }
  int converge(const std::string& options) {
    return sphbench("converge " + options + " --threads 1 --out @o");
  }
  Refinement refinement() const { return read_results(path("o")).refinements.at(0); }
};

TEST_F(Converge, FindsTheOrderOfAUsersSceneAndIgnoresItsLimit) {
  write_fall();
  ASSERT_EQ(converge("@fall.json --spacings 0.025,0.1,0.05 --least-order 0.8"), 0) << err;
  EXPECT_THAT(refinement().spacings, ElementsAre(0.1, 0.05, 0.025));
  EXPECT_NEAR(refinement().order, 1, 0.1);
  EXPECT_EQ(refinement().unit, "fraction");
  const RunRecord coarse = read_results(path("o")).runs.at(0);
  EXPECT_NEAR(refinement().errors[0], std::abs(coarse.series.at("centre_y").back() / 0.05 - 1),
              1e-9);
  EXPECT_THAT(out, AllOf(HasSubstr("Observed order: fall, by drop"), HasSubstr(":  order 2")));
  EXPECT_THAT(read("o/summary.md"), AllOf(HasSubstr("| falls |"), HasSubstr(":  order 2")));
  EXPECT_THAT(read("o/junit.xml"), HasSubstr("order of fall / wcsph"));
  EXPECT_THAT(read("o/report.html"), HasSubstr("<figcaption>fall, by drop"));

  const std::string first = out.substr(0, out.find("Report:"));
  ASSERT_EQ(sphbench("report @o --out @again"), 0) << err;
  EXPECT_EQ(out.substr(0, out.find("Report:")), first);

  EXPECT_EQ(converge("@fall.json --radius 0.05,0.025,0.0125 --least-order 1.5"), 1);
  EXPECT_THAT(err,
              AllOf(HasSubstr("3 of 3 runs are already stored"), HasSubstr("order-shortfall")));
  EXPECT_EQ(sphbench("report @o --out @again"), 1);
}

TEST_F(Converge, AnErrorThatGrowsOrARunThatFailsIsAFailure) {
  // The wrong theory, which the coarsest run's own error comes closest to.
  write_fall(R"({"checks": {"wrong": {"of": "centre_y", "statistic": "last", "expected": 0.04}}})");
  EXPECT_EQ(converge("@fall.json --error wrong"), 1);
  EXPECT_THAT(err, HasSubstr("the error grows"));
  EXPECT_EQ(converge("@fall.json --error drop"), 0) << err;
  EXPECT_EQ(converge("@fall.json"), 1);
  EXPECT_EQ(refinement().error, "the worst of drop, wrong");

  write_fall(R"({"tank": {"low": 0, "high": [0.2, 0.4]}, "duration": 1})");
  EXPECT_EQ(converge("@fall.json --dt 0.05"), 1);
  EXPECT_THAT(err, AllOf(HasSubstr("at the spacing 0.05: "), HasSubstr("runs-without-a-result")));
}

TEST_F(Converge, EachRunIsTheRunCommandsRunUnderEachPreset) {
  // So few particles are not held to converge.
  ASSERT_LE(converge("elliptical-drop --solver wcsph --preset published,accurate --particles "
                     "50,100,300 --support 0.03125"),
            1)
      << err;
  const Results study = read_results(path("o"));
  ASSERT_EQ(study.refinements.size(), 2);
  EXPECT_EQ(study.refinements[1].label, "wcsph-accurate");
  ASSERT_EQ(sphbench("run elliptical-drop --solver wcsph --preset accurate --radius 0.05 --support "
                     "0.25 --check --threads 1 --out @run"),
            0)
      << err;
  const RunRecord run = read_results(path("run")).runs.at(0);
  EXPECT_EQ(study.runs.back().state_hash, run.state_hash);
  EXPECT_EQ(study.refinements[1].errors.back(), run.measurements.at("theory-error"));
}

TEST_F(Converge, RefusesWhatGivesNoOrderBeforeAnythingRuns) {
  const auto refusal = [&](const std::string& options) {
    EXPECT_EQ(converge(options), 2) << options;
    EXPECT_FALSE(std::filesystem::exists(path("o"))) << options;
    return err;
  };
  EXPECT_THAT(refusal("breaking-dam"),
              AllOf(HasSubstr("no theory"), HasSubstr("resting-pillar"), HasSubstr("martin-moyce"),
                    HasSubstr("taylor-green"), Not(HasSubstr("melt-and-merge"))));
  write_fall();
  EXPECT_THAT(refusal("@fall.json --particles 16,17,64"), HasSubstr("--particles gives 2"));
  EXPECT_THAT(refusal("@fall.json --spacings 0.1,x,0.2"), HasSubstr("not 'x'"));
  EXPECT_THAT(refusal("@fall.json --levels 3 --radius 0.1"), HasSubstr("not both"));
  EXPECT_THAT(refusal("@fall.json --eta 1%,2%"), HasSubstr("--eta takes one value"));
  EXPECT_THAT(refusal("@fall.json --error rise"), HasSubstr("choose one of: drop"));
  write_fall(R"({"fluid": [{"lattice": {"first": 0, "count": [2, 2, 1]}}]})");
  EXPECT_THAT(refusal("@fall.json"), HasSubstr("cannot be refined"));
}

TEST_F(Converge, ASweepRanksByTheoryWithoutRunningAgain) {
  write_fall();
  ASSERT_EQ(sphbench("sweep @fall.json --particles 4,16 --threads 1 --out @o"), 0) << err;
  EXPECT_EQ(results()["sweep"]["goal"], "compression");
  write("study.json", R"({"format": 1, "scene": "fall.json", "rank_by": "theory",
                          "particles": [4, 16], "preset": ["published", "accurate"]})");
  ASSERT_EQ(sphbench("sweep @study.json --threads 1 --out @o"), 0) << err;
  EXPECT_THAT(err, HasSubstr("2 of 4 runs are already stored"));
  EXPECT_THAT(out, AllOf(HasSubstr("published: error (%)"), HasSubstr("accurate: error (%)")));
  ASSERT_EQ(sphbench("sweep @fall.json --preset accurate --threads 1 --out @o"), 0) << err;
  EXPECT_EQ(results()["sweep"]["goal"], "theory");
  EXPECT_EQ(sphbench("sweep breaking-dam --rank-by theory --out @o"), 2);
  EXPECT_THAT(err, HasSubstr("no theory"));
}

TEST(SpacingLadder, PrefersSpacingsThatTheFluidsSidesHoldWhole) {
  // The width is whole only at multiples of 4 layers, and not at the nearest 57.
  const BuiltinScene scene = scene_of(SceneDocument(
      R"({"sphbench_scene": 1, "dim": 2, "spacing": 0.025,
          "fluid": [{"block": {"low": 0, "high": [0.25, 1]}}]})",
      "mine.json"));
  EXPECT_THAT(spacing_ladder(scene, 4, 0), ElementsAre(1.0 / 28, 0.025, 1.0 / 56, 1.0 / 80));
}

TEST(TheoryError, IsInMetresWhereACheckCountsSpacings) {
  const BuiltinScene scene = scene_of(SceneDocument(
      R"({"sphbench_scene": 1, "dim": 2, "spacing": 0.5, "fluid": [{"block": {"low": 0, "high": 1}}],
          "checks": {"drift": {"of": "centre_x", "expected": 0, "in_spacings": true}}})",
      "mine.json"));
  RunRecord run;
  run.spacing = 0.5;
  run.series = {{"time", {0, 1}}, {"centre_x", {-0.25, -0.25}}};
  scene.judge(scene.with_spacing(0.5), run);
  const Check error = theory_error_of(scene, run, "").value_or(Check{});
  EXPECT_EQ(error.value, 0.25);
  EXPECT_EQ(error.unit, "m");
}

}  // namespace
}  // namespace sphbench::test
