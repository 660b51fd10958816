#include <gmock/gmock.h>
#include <sphbench/port.h>

#include <cmath>
#include <random>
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

Scene small_dam() {
  return Scene::dam({0.5, 0.5, 0}, {2, 1, 0}, 0.05);
}

Frame random_frame(unsigned seed) {
  std::mt19937 random(seed);
  std::uniform_real_distribution<double> jitter(-0.015, 0.015), pressure(0, 1e4);
  Frame frame;
  for (int k = 0; k < 18 * 18; ++k) {
    frame.position.push_back(
        {0.05 * (k % 18) + jitter(random), 0.05 * (k / 18) + jitter(random), 0});
    frame.pressure.push_back(pressure(random));
  }
  return frame;
}

TEST(Library, OptionsReachTheRunAndSettingsOverrideThem) {
  const Scene scene =
      small_dam().with_options({{"solver", "dfsph"}, {"eta", "0.02%"}, {"time", "0.05"}});
  EXPECT_EQ(scene.duration(), 0.05);
  const RunResult run = scene.run();
  EXPECT_TRUE(run.passed);
  EXPECT_EQ(run.solver, "dfsph");
  EXPECT_EQ(run.eta, 0.0002);
  EXPECT_EQ(run.series.at("time").back(), 0.05);
  const RunResult other = scene.run({"iisph", "", 0.003});
  EXPECT_EQ(other.solver, "iisph");
  EXPECT_EQ(other.eta, 0.003);
  const auto misspelt = [&] { scene.with_options({{"etta", "1"}}); };
  EXPECT_THAT(misspelt, ThrowsMessage<BadInput>(HasSubstr("unknown option 'etta'")));
}

TEST(Library, WhatProgressThrowsStopsTheWork) {
  const Progress stop = [](double done) {
    if (done >= 0.5) throw std::out_of_range("enough");
  };
  EXPECT_THROW(small_dam().run({}, stop), std::out_of_range);
  const Frame frame = evaluate(random_frame(1), {{"radius", "0.025"}, {"dim", "2"}});
  EXPECT_THROW(validate(frame, {}, {}, stop), std::out_of_range);
  Simulation simulation(small_dam());
  EXPECT_THROW(simulation.run_until(0.1, stop), std::out_of_range);
  EXPECT_NEAR(simulation.time(), 0.06, 0.01);
  simulation.run_until(0.1);
  EXPECT_EQ(simulation.time(), 0.1);
}

TEST(Library, ValidatesWhatItEvaluatesAndNamesAPlantedFault) {
  unsigned seed = 0;
  for (const std::string kernel : {"cubic", "wendland", "quintic"}) {
    const Options conventions{{"radius", "0.025"}, {"dim", "2"}, {"kernel", kernel}};
    Frame frame = evaluate(random_frame(++seed), conventions);
    const Report right = validate(frame);
    EXPECT_TRUE(right.passed) << describe(right);
    const Inferred inferred = right.inferred.value_or(Inferred{});
    EXPECT_EQ(inferred.kernel, kernel);
    for (Vector& a : frame.pressure_acceleration) a = {-a[0], -a[1], 0};
    const Report wrong = validate(frame, inferred.claims);
    EXPECT_FALSE(wrong.passed);
    EXPECT_THAT(describe(wrong), HasSubstr("sign: pressure-acceleration"));
  }
}

TEST(Library, RefusesAFrameOfUnequalFields) {
  Frame frame = random_frame(1);
  frame.density = {1000};
  EXPECT_THAT([&] { validate(frame); },
              ThrowsMessage<BadInput>(HasSubstr("density has 1 values for 324 particles")));
}

TEST(Library, JudgesAnswersToAGoldenCase) {
  const GoldenCase golden = GoldenCase::all("solids").at(0);
  std::map<std::string, Array> answers;
  for (const GoldenCase::Stage& stage : golden.stages()) answers[stage.name] = stage.result;
  EXPECT_TRUE(golden.compare(answers).passed);
  answers.at("density").values.at(3) *= 1.01;
  EXPECT_THAT(golden.compare(answers).note, HasSubstr("the first stage that diverges is density"));
  answers.at("density").values.pop_back();
  EXPECT_THAT([&] { golden.compare(answers); },
              ThrowsMessage<BadInput>(HasSubstr("density needs")));
}

TEST(Library, ChecksAFunctionPassByPass) {
  const auto with_factor = [](double factor) {
    return check_port([=](const std::string& pass, const sphbench_input& in, Array& out) {
      if (pass != "equation-of-state") return false;
      for (std::size_t i = 0; i < in.count; ++i) {
        const double ratio = std::pow(in.density[i] / in.rest_density, in.exponent);
        out.values[i] = factor * std::max(in.stiffness * (ratio - 1), 0.0);
      }
      return true;
    });
  };
  EXPECT_TRUE(with_factor(1).passed);
  EXPECT_FALSE(with_factor(1.001).passed);
}

}  // namespace
}  // namespace sphbench::api
