#include <gmock/gmock.h>

#include <cmath>
#include <sphbench/sphbench.hpp>

namespace sphbench::api {
namespace {

using testing::Contains;
using testing::Each;
using testing::Field;
using testing::HasSubstr;
using testing::ThrowsMessage;

TEST(Api, ALoneParticleFallsFreelyUnderEverySolver) {
  const Scene scene = Scene::from_json(
      R"({"sphbench_scene": 1, "spacing": 1, "fluid": [{"block": {"low": 0, "high": 1}}]})");
  for (const std::string& solver : solvers()) {
    if (solver == "wcsph") continue;  // Its damped start moves the particle first.
    Simulation simulation(scene, {solver, "", 0, 0.125, "reference"});
    EXPECT_EQ(simulation.step(), 0.125);
    const Fields fields = simulation.fields();
    EXPECT_DOUBLE_EQ(fields.velocity.at(0)[1], -9.81 * 0.125);
    EXPECT_DOUBLE_EQ(fields.position[0][1], 0.5 - 9.81 * 0.125 * 0.125);
    EXPECT_NEAR(fields.density[0], 1000 / std::acos(-1), 1e-9);
  }
}

TEST(Api, ChecksPassAndFail) {
  const Scene scene = Scene::dam({0.5, 0.5, 0}, {2, 1, 0}, 0.05);
  EXPECT_THAT(scene.check(), testing::AllOf(testing::SizeIs(3), Each(Field(&Check::passed, true))));
  EXPECT_THAT(scene.check({"wcsph", "", 0, 0.05}), Contains(Field(&Check::passed, false)));
  EXPECT_THAT(Scene::load("elastic-bar").with_case("plastic").check(),
              Contains(Field(&Check::name, "set")));
}

TEST(Api, LoadsEveryKindOfScene) {
  EXPECT_THAT(scenes(), Contains("breaking-dam"));
  EXPECT_EQ(Scene::load("breaking-dam").with_particles(100'000).spacing(), 0.05);
  EXPECT_EQ(Scene::load("elastic-bar").with_particles(2560).with_case("plastic").spacing(), 0.025);
  const Scene peer = Scene::load(SPHBENCH_SOURCE "/examples/dam.json");
  EXPECT_EQ(peer.duration(), 1.5);
  EXPECT_NEAR(Simulation(peer).step(), 0.002, 1e-9);
}

TEST(Api, ErrorsArePublicTypesThatNameTheCause) {
  EXPECT_THAT([] { Scene::load("no-such"); }, ThrowsMessage<BadInput>(HasSubstr("breaking-dam")));
  EXPECT_THAT(
      [] {
        Scene::dam({1, 1, 1}, {2, 2, 2}, -1);
      },
      ThrowsMessage<BadInput>(HasSubstr("spacing")));
  for (const Vector& water : {Vector{NAN, 1, 0}, Vector{3, 1, 0}, Vector{1, 1, 1}}) {
    const auto dam = [&] { Scene::dam(water, {2, 2, 0}, 0.1); };
    EXPECT_THAT(dam, ThrowsMessage<BadInput>(HasSubstr("a dam")));
  }
  const Scene scene = Scene::dam({0.5, 0.5, 0}, {2, 1, 0}, 0.05);
  EXPECT_THAT([&] { scene.check({"sph"}); }, ThrowsMessage<BadInput>(HasSubstr("unknown solver")));
  EXPECT_THAT(
      [&] {
        scene.check({"pcisph", "cg"});
      },
      ThrowsMessage<BadInput>(HasSubstr("no pressure solve cg")));
  EXPECT_THAT([&] { scene.check({"", "", NAN}); }, ThrowsMessage<BadInput>(HasSubstr("eta")));
  Simulation simulation(scene, {"pcisph", "", 0, 1});
  EXPECT_THROW(simulation.step(), BlewUp);
  EXPECT_THROW(simulation.step(), BlewUp);
  EXPECT_THROW(simulation.fields(), BlewUp);
}

TEST(Library, TakesThePresetThatASceneStates) {
  const Scene scene = Scene::from_json(R"({"sphbench_scene": 1, "preset": "accurate", "dim": 2,
      "spacing": 0.1, "gravity": 0, "fluid": [{"block": {"low": 0, "high": 0.5}}]})")
                          .with_particles(100);
  // A density sum would be far lower at the block's edges.
  EXPECT_THAT(Simulation(scene, {"wcsph"}).fields().density, Each(testing::DoubleNear(1000, 0.01)));
  const auto with_cg = [&] { scene.check({"iisph", "cg"}); };
  EXPECT_THAT(with_cg, ThrowsMessage<BadInput>(HasSubstr("preset accurate")));
}

TEST(Library, ShowsTheFieldsThatOnlySomeScenesHave) {
  const Simulation heated(Scene::load("heat-bar"));
  EXPECT_THAT(heated.other_field_names(), testing::Contains("temperature"));
  const std::vector<double> temperature = heated.other_field("temperature");
  ASSERT_EQ(temperature.size(), heated.fields().density.size());
  EXPECT_NE(temperature.front(), temperature.back());
  EXPECT_THAT([&] { heated.other_field("salt"); },
              ThrowsMessage<BadInput>(HasSubstr("temperature")));
  EXPECT_THAT(Simulation(Scene::dam({0.5, 0.5, 0}, {2, 1, 0}, 0.05)).other_field_names(),
              testing::IsEmpty());
}

}  // namespace
}  // namespace sphbench::api
