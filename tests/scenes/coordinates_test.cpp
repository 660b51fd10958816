// Up is against gravity, and a scene may lie anywhere on the map.

#include <fmt/format.h>

#include "io/particles/particle_table.hpp"
#include "solvers/geometry/upright.hpp"
#include "tests/scenes/users_scene.hpp"
#include "tests/support/property.hpp"

namespace sphbench::test {
namespace {

TEST(Upright, IsARotationThatTakesUpToY) {
  expect_property([] {
    const auto component = [] { return static_cast<double>(*rc::gen::inRange(-3, 4)); };
    const Vec3d gravity{component(), component(), component()};
    const Mat3d turn = upright(up_against(gravity));
    RC_ASSERT(std::abs(determinant(turn) - 1) < 1e-12);
    RC_ASSERT(length(turn * gravity + Vec3d{0, length(gravity), 0}) < 1e-12);
    if (gravity.z == 0) RC_ASSERT(length(turn * Vec3d{0, 0, 1} - Vec3d{0, 0, 1}) < 1e-12);
  });
}

TEST_F(UsersScene, TheLevelIsReadAgainstGravity) {
  ASSERT_EQ(run("still-water-slope", "--time 0.3"), 0) << err;
  const json y_up = record()["series"];
  for (const char* name : {"z-up-level", "z-up-level-axis"}) {
    ASSERT_EQ(run(name, "--time 0.3", R"({"probes": {"height": {"kind": "centre"}}})"), 0) << err;
    EXPECT_NEAR(record()["series"]["level"][0], 0.4, 1e-6);
    EXPECT_NEAR(last("level"), y_up["level"].back(), 1e-3);
    EXPECT_NEAR(last("height"), y_up["centre_y"].back(), 1e-3);
    // The picture shows the tank standing: 0.5 m wide and 1 m high, with its walls.
    const json pictures = record()["pictures"];
    EXPECT_NEAR(pictures["y_range"][1].get<double>(), 1.035, 1e-9);
    EXPECT_NEAR(pictures["x_range"][1].get<double>(), 0.535, 1e-9);
  }
}

TEST_F(UsersScene, GravityAlongZIsRefusedIn2D) {
  EXPECT_EQ(run("z-gravity-in-2d"), 2);
  EXPECT_THAT(err, HasSubstr("gravity must have no z"));
  EXPECT_EQ(run("flat-2d", "", R"({"Configuration": {"gravitation": [0, 0, -9.81]}})"), 2);
  EXPECT_THAT(err, HasSubstr("gravitation points along z"));
}

TEST_F(UsersScene, ThePressureSlopeNeedsNoRegion) {
  // As the built-in scenes' 10% for a slope in a region.
  ASSERT_EQ(run("still-water-slope"), 0) << err;
  EXPECT_NEAR(last("slope"), 1, 0.1);
}

TEST_F(UsersScene, AFarSceneHasTheBitsOfTheSameAtTheOrigin) {
  const auto last_frame = [&] {
    return read_particles(
               path("o/" + listed("frames.vtk.series").back()["name"].get<std::string>()),
               Columns())
        .position();
  };
  ASSERT_EQ(run("far-30km", "--time 0.1", R"({"tank": {"low": 0, "high": [1.6, 1]},
      "fluid": [{"block": {"low": 0, "high": [0.4, 0.6]}}]})"),
            0)
      << err;
  const json near = record();
  const VectorField<double> expected = last_frame();
  for (const auto& [name, offset] : {std::pair{"far-30km", 3e4}, {"far-500km", 5e5}}) {
    ASSERT_EQ(run(name, "--time 0.1"), 0) << err;
    EXPECT_EQ(record()["density_error"], near["density_error"]);
    EXPECT_NEAR(last("energy"), near["series"]["energy"].back(), 1e-6);
    EXPECT_NEAR(last("centre_x") - offset, near["series"]["centre_x"].back(), 1e-6);
    const VectorField<double> found = last_frame();
    double furthest = 0;
    for (std::size_t i = 0; i < found.size(); ++i)
      furthest = std::max(furthest, length(found[i] - Vec3d{offset, offset, 0} - expected[i]));
    EXPECT_LT(furthest, 1e-9);
  }
  EXPECT_EQ(
      sphbench("validate @o/" + listed("frames.vtk.series").back()["name"].get<std::string>() +
               " --scene @scene.json --out @v"),
      0)
      << out << err;
  EXPECT_EQ(sphbench("compare @o/frames @o/frames --scene @scene.json --out @v"), 0) << err;
  EXPECT_LT(
      json::parse(read("v/results.json"))["comparisons"][0]["series"]["float_distance"].back(),
      1e-3);
}

TEST_F(UsersScene, BodiesNozzlesAndProbesGoWhereAFarSceneGoes) {
  const auto scene_at = [](double x, double y) {
    const auto at = [&](double dx, double dy) { return json{x + dx, y + dy}; };
    return json{
        {"sphbench_scene", 1},
        {"dim", 2},
        {"spacing", 0.025},
        {"duration", 0.1},
        {"fluid", {{{"block", {{"low", at(0, 0)}, {"high", at(1, 0.3)}}}, {"around", true}}}},
        {"emitters",
         {{{"centre", at(0.2, 0.6)}, {"direction", {1, 0}}, {"diameter", 0.1}, {"speed", 1}}}},
        {"solids",
         {{"tank", {{"box", {{"low", at(0, 0)}, {"high", at(1, 1)}}}}},
          {"flap",
           {{"box", {{"low", at(0.6, 0.1)}, {"high", at(0.7, 0.5)}}},
            {"motion", {{"angular_velocity", {0, 0, 2}}, {"pivot", at(0.65, 0.5)}}}}}}},
        {"probes", {{"level", {{"kind", "level"}, {"at", at(0.3, 0)}}}}}}
        .dump();
  };
  ASSERT_EQ(run_text(scene_at(0, 0)), 0) << err;
  const json near = record();
  ASSERT_EQ(run_text(scene_at(-512345.678, 5412345.25)), 0) << err;
  EXPECT_EQ(record()["particles"], near["particles"]);
  EXPECT_NEAR(last("level") - 5412345.25, near["series"]["level"].back(), 1e-4);
  EXPECT_NEAR(last("kinetic_energy"), near["series"]["kinetic_energy"].back(), 1e-4);
}

}  // namespace
}  // namespace sphbench::test
