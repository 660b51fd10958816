// A run that has gone wrong says so, and says why.

#include "tests/scenes/users_scene.hpp"

namespace sphbench::test {
namespace {

// Conjugate gradients do not let a body give way within the solve.
TEST_F(UsersScene, ALightBodyThatMakesEnergyEndsTheRunAndIsNamed) {
  for (const char* options : {"--pressure-solve cg --steps 100", "--pressure-solve cg"}) {
    EXPECT_EQ(run("light-ball-stalls", options), 1);
    EXPECT_THAT(failure(), HasSubstr("the body ball is light"));
    EXPECT_THAT(failure(), Not(HasSubstr("too long")));
    EXPECT_LT(record()["steps"], 100);
  }
  EXPECT_EQ(run("light-disc-gains-energy", "--pressure-solve cg"), 1);
  EXPECT_THAT(err, HasSubstr("the body ball is light"));
}

TEST_F(UsersScene, EnergyFromNowhereEndsAClosedRunOrIsWarnedOf) {
  // A step above the viscous limit feeds a swirl a little at a time, far below any speed limit.
  // The lower mass keeps the start free of compression, and so of a kick.
  const std::string swirl =
      R"({"gravity": 0, "tank": null, "mass_in_cells": 0.99,
      "viscosity": {"model": "standard", "coefficient": 0.2},
      "fluid": [{"sphere": {"centre": 0, "radius": 0.1}, "strain_rate": [1, -1]}]})";
  EXPECT_EQ(run("far-30km", "--dt 0.0002 --steps 100", swirl), 0);
  EXPECT_EQ(err, "");
  EXPECT_EQ(run("far-30km", "--dt 0.0004 --steps 100", swirl), 1);
  EXPECT_THAT(failure(), testing::ContainsRegex("the energy ran away.*the viscosity needs"));
  EXPECT_EQ(run("far-30km", "--dt 0.0004 --steps 12", swirl), 0);
  EXPECT_THAT(err, HasSubstr("nothing drives this scene, yet its energy rose"));
}

TEST_F(UsersScene, ACollapsingStepEndsADrivenRunToo) {
  // The moving solid lifts the limit on energy.
  EXPECT_EQ(
      run("light-ball-stalls", "--pressure-solve cg",
          R"({"solids": {"ball": {"free": {"density": 150}}, "vane": {"motion": {"velocity": [0.01, 0, 0]},
      "box": {"low": [0.1, 1.05, 0.1], "high": [0.3, 1.2, 0.3]}}}})"),
      1);
  EXPECT_THAT(failure(), testing::ContainsRegex("has cut the step|energy ran away"));
  EXPECT_LT(record()["steps"], 200);
}

TEST_F(UsersScene, AKickFromATinyFirstStepIsWarnedOf) {
  EXPECT_EQ(run("far-30km", "--time 0.0001 --frames-per-second 200000"), 0);
  EXPECT_THAT(err, HasSubstr("nothing drives this scene"));
}

TEST_F(UsersScene, TensionSetsTheStepOfAWeightlessDrop) {
  EXPECT_EQ(
      run_text(R"({"sphbench_scene": 1, "dim": 2, "spacing": 0.001, "duration": 0.02, "gravity": 0,
      "tension": {"colour": 0.07}, "fluid": [{"block": {"low": 0, "high": 0.012}}]})"),
      0)
      << err;
  EXPECT_GT(record()["steps"], 40);
}

TEST_F(UsersScene, ALongFreeFallIsNoRunaway) {
  EXPECT_EQ(run_text(R"({"sphbench_scene": 1, "dim": 2, "spacing": 0.1, "duration": 8,
      "fluid": [{"block": {"low": 0, "high": 0.2}}]})",
                     "--no-frames"),
            0)
      << err;
  EXPECT_NEAR(last("centre_y"), -9.81 * 32, 2);
}

TEST_F(UsersScene, AFullTankIsBlamedAndNotTheStep) {
  EXPECT_EQ(run("emitter-fills-tank"), 1);
  EXPECT_THAT(failure(), HasSubstr("the closed tank is full"));
  EXPECT_THAT(failure(), Not(HasSubstr("too long")));
}

TEST_F(UsersScene, ThePeersFilesGetTheViscousLimit) {
  // Both blew up within these steps, which is at a step above h^2 / (8 nu).
  EXPECT_EQ(run("peer-1mm", "--steps 200 --no-frames"), 0) << err;
  EXPECT_LE(record()["simulated_time"], 200 * 5.001e-5);
  EXPECT_EQ(run("peer-viscous", "--steps 50 --no-frames"), 0) << err;
  EXPECT_EQ(run("peer-viscous", "--dt 0.002"), 1);
  EXPECT_THAT(failure(), HasSubstr("the viscosity needs steps under 6.25e-05 s"));
}

TEST_F(UsersScene, TheStepIsBlamedWhenItIsTheCause) {
  EXPECT_EQ(run("far-30km", "--solver wcsph --dt 0.01"), 1);
  EXPECT_THAT(failure(), HasSubstr("the time step of 0.01 s is too long; try"));
}

TEST_F(UsersScene, AScenePastTheRangeOfFloatsIsRefusedByThatName) {
  const std::string wide = R"({"tank": null, "gravity": 0, "fluid": [
      {"block": {"low": 0, "high": 0.1}}, {"block": {"low": 30000, "high": 30000.1}}]})";
  EXPECT_EQ(run("far-30km", "--steps 1", wide), 2);
  EXPECT_THAT(err, HasSubstr("too wide for floats"));
  EXPECT_EQ(run("far-30km", "--steps 1 --backend reference", wide), 0) << err;
}

TEST_F(UsersScene, ViscosityThatForcesManyStepsIsAnnounced) {
  EXPECT_EQ(run("very-viscous", "--steps 1"), 0);
  EXPECT_THAT(err, testing::ContainsRegex("viscosity limits the step .* 600000 steps"));
  EXPECT_EQ(run("far-30km", "--steps 1"), 0);
  EXPECT_THAT(err, Not(HasSubstr("limits the step")));
}

TEST_F(UsersScene, AllUnsupportedKeysComeInOneMessage) {
  EXPECT_EQ(run("peer-three-blockers"), 2);
  for (const char* key : {"viscosityMethod", "surfaceTensionMethod", "dragMethod"})
    EXPECT_THAT(err, HasSubstr(key));
  EXPECT_EQ(run("far-30km", "", R"({"wind": 3, "rain": 1, "tank": {"colour": "red"},
      "probes": {"a": {"kind": "smell"}}})"),
            2);
  for (const char* key : {"wind", "rain", "tank.colour", "probes.a.kind"})
    EXPECT_THAT(err, HasSubstr(key));
  write("study.json",
        R"({"format": 1, "scene": "breaking-dam", "wind": 1, "runs": [{"rain": 2}]})");
  EXPECT_EQ(sphbench("sweep @study.json --out @o"), 2);
  EXPECT_THAT(err,
              testing::ContainsRegex("unknown key 'wind'.*runs.0. has the unknown key 'rain'"));
}

TEST_F(UsersScene, ThePeersHabitsAreFollowedWithAWarning) {
  EXPECT_EQ(run("peer-display-key", "--steps 1"), 0);
  EXPECT_THAT(err, testing::ContainsRegex("warning: .*renderMaxVelocity: ignored"));
  EXPECT_EQ(run("flat-2d", "--steps 1"), 0);
  EXPECT_THAT(err, testing::ContainsRegex("warning: .*the peer leaves out .* in z"));
  EXPECT_EQ(run("no-id"), 0);
  EXPECT_EQ(record()["particles"], 50);
}

}  // namespace
}  // namespace sphbench::test
