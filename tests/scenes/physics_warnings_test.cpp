// Where the chosen methods cannot give the textbook's result, `run` says so.

#include "tests/scenes/users_scene.hpp"

namespace sphbench::test {
namespace {

constexpr const char* one_step = "--steps 1 --no-frames";

TEST_F(UsersScene, ABodyThatMayJamIsWarnedOf) {
  for (const char* name :
       {"heavy-disc-sticks", "disc-900-does-not-rise", "ball-900-does-not-rise"}) {
    EXPECT_EQ(run(name, one_step), 0);
    EXPECT_THAT(err, testing::ContainsRegex("warning: the solid .* may hang .* --preset accurate"));
  }
  for (const char* patch : {R"({"preset": "accurate"})", R"({"gravity": 0})",
                            R"({"solids": {"disc": {"free": {"density": 2000}}}})",
                            R"({"solids": {"disc": {"free": null}}, "probes": null})"}) {
    EXPECT_EQ(run("heavy-disc-sticks", one_step, patch), 0);
    EXPECT_THAT(err, Not(HasSubstr("may hang"))) << patch;
  }
}

TEST_F(UsersScene, AViscousFlowThatSaysNothingOfSlipIsWarnedOf) {
  EXPECT_EQ(run("no-slip-channel", one_step), 0);
  EXPECT_THAT(err, testing::ContainsRegex("warning: .*without friction.* 4.5 spacings.*no_slip"));
  for (const char* patch : {R"({"no_slip": true})", R"({"no_slip": false})", R"({"solids": null})",
                            R"({"materials": {"blood": {"viscosity": 1e-6}}})"}) {
    EXPECT_EQ(run("no-slip-channel", one_step, patch), 0);
    EXPECT_THAT(err, Not(HasSubstr("slip"))) << patch;
  }
  // Artificial viscosity is there to calm the particles, and is no property of the fluid.
  EXPECT_EQ(run("light-disc-gains-energy", one_step, R"({"duration": 100})"), 0);
  EXPECT_THAT(err, Not(HasSubstr("slip")));
}

TEST_F(UsersScene, ABodyLighterThanAirIsWarnedOf) {
  const char* grams = R"({"solids": {"disc": {"free": {"density": 0.5}}}})";
  EXPECT_EQ(run("heavy-disc-sticks", one_step, grams), 0);
  EXPECT_THAT(err, HasSubstr("is its density in kg/m^3?"));
}

TEST_F(UsersScene, DensityDiffusionAtOneLayerOfWallIsWarnedOf) {
  EXPECT_EQ(run("heavy-disc-sticks", one_step, R"({"preset": "accurate", "walls": "weighted"})"),
            0);
  EXPECT_THAT(err, HasSubstr("creep into weighted walls"));
  EXPECT_EQ(run("heavy-disc-sticks", one_step, R"({"preset": "accurate"})"), 0);
  EXPECT_THAT(err, Not(HasSubstr("creep")));
}

TEST_F(UsersScene, ALoadOnOneLayerOfWallIsWarnedOf) {
  const char* lift = R"({"probes": {"lift": {"kind": "force", "solid": "disc"}}})";
  EXPECT_EQ(run("heavy-disc-sticks", one_step, lift), 0);
  EXPECT_THAT(err, HasSubstr("use --preset accurate for loads"));
  EXPECT_EQ(run("heavy-disc-sticks", std::string(one_step) + " --preset accurate", lift), 0);
  EXPECT_THAT(err, Not(HasSubstr("for loads")));
}

TEST_F(UsersScene, NoSlipWithoutViscosityIsWarnedOf) {
  EXPECT_EQ(run("no-slip-channel", one_step,
                R"({"no_slip": true, "materials": {"blood": {"viscosity": 0}}})"),
            0);
  EXPECT_THAT(err, HasSubstr("warning: no_slip does nothing"));
}

}  // namespace
}  // namespace sphbench::test
