// Meshes as people save them, and what they do with them.

#include <fmt/format.h>

#include <numbers>

#include "io/meshes/mesh.hpp"
#include "io/particles/particle_table.hpp"
#include "kernels/base/mat3.hpp"
#include "tests/scenes/users_scene.hpp"
#include "tests/support/property.hpp"

namespace sphbench::test {
namespace {

double unsigned_area(const std::vector<Triangle>& triangles) {
  double area = 0;
  for (const Triangle& t : triangles) area += length(cross(t[1] - t[0], t[2] - t[0])) / 2;
  return area;
}

// Triangles that overlap, or reach outside, have more area than the polygon.
TEST(Polygons, AreCoveredExactlyHoweverConcave) {
  expect_property([] {
    const auto corners = *rc::gen::inRange<std::size_t>(3, 40);
    const Mat3d turn =
        rotation_by({0.1 * *rc::gen::inRange(0, 60), 0.1 * *rc::gen::inRange(0, 60), 0});
    std::vector<Vec3d> star;
    for (std::size_t k = 0; k < corners; ++k) {
      const double angle =
          2 * std::numbers::pi * static_cast<double>(k) / static_cast<double>(corners);
      const double radius = *rc::gen::resize(100, rc::gen::inRange(1, 20));
      star.push_back(turn * Vec3d{radius * std::cos(angle), radius * std::sin(angle), 0});
    }
    double area = 0;
    for (std::size_t k = 0; k < corners; ++k)
      area += length(cross(star[k], star[(k + 1) % corners])) / 2;
    std::vector<Triangle> triangles;
    split_polygon(star, triangles);
    RC_ASSERT(triangles.size() == corners - 2);
    RC_ASSERT(std::abs(unsigned_area(triangles) - area) < 1e-9 * area);
  });
}

TEST_F(UsersScene, AFaceMayHaveHundredsOfCorners) {
  std::string text;
  std::string face = "f";
  for (int k = 1; k <= 360; ++k) {
    text += fmt::format("v {} {} 0\n", std::cos(k * std::numbers::pi / 180),
                        std::sin(k * std::numbers::pi / 180));
    face += fmt::format(" {}//1", k);
  }
  EXPECT_NEAR(unsigned_area(read_mesh(write("disc.obj", text + face))), std::numbers::pi, 1e-3);
}

TEST_F(UsersScene, EveryTextMeshKeepsMapCoordinatesAndConcaveFaces) {
  const std::array<std::string, 4> x{"500000.01 0 0", "500000.05 0.01 0", "500000.09 0 0",
                                     "500000.05 0.04 0"};
  const std::string facet =
      "facet normal 0 0 1\nouter loop\nvertex {}\nvertex {}\nvertex {}\nendloop\nendfacet\n";
  for (const std::string& file :
       {write("a.obj",
              fmt::format("v {}\nv {}\nv {}\nv {}\nf 1 2 3 -1 # c:\\\n", x[0], x[1], x[2], x[3])),
        write("a.ply",
              fmt::format(
                  "ply\nformat ascii 1.0\nelement vertex 4\nproperty double x\nproperty double y\n"
                  "property double z\nelement face 1\nproperty list uchar int vertex_indices\n"
                  "end_header\n{}\n{}\n{}\n{}\n4 0 1 2 3\n",
                  x[0], x[1], x[2], x[3])),
        write("a.stl",
              "solid a\n" +
                  fmt::format(fmt::runtime(facet + facet), x[0], x[1], x[3], x[1], x[2], x[3]) +
                  "endsolid a\n")}) {
    EXPECT_NEAR(unsigned_area(read_mesh(file)), 0.0012, 1e-10) << file;
  }
}

TEST_F(UsersScene, ConcaveQuadsAndContinuedLinesGiveTheSameSolid) {
  ASSERT_EQ(run("dart-triangles", "--steps 0 --no-frames"), 0) << err;
  const json particles = record()["particles"];
  for (const char* name : {"dart-quads", "dart-continued"}) {
    ASSERT_EQ(run(name, "--steps 0 --no-frames"), 0) << err;
    EXPECT_EQ(record()["particles"], particles) << name;
  }
}

TEST_F(UsersScene, AnOpenToppedTankHoldsTheWholeBlock) {
  for (const char* patch :
       {"{}",
        R"({"gravity": [0, 0, -9.81], "probes": {"level": {"at": [0.25, -0.25, 0]}},
            "solids": {"tank": {"rotate": [90, 0, 0]}},
            "fluid": [{"block": {"low": [0, -0.5, 0], "high": [0.5, 0, 0.3]}}]})",
        R"({"gravity": [-9.81, 0, 0], "probes": {"level": {"at": [0, -0.25, 0.25]}},
            "solids": {"tank": {"rotate": [0, 0, -90]}},
            "fluid": [{"block": {"low": [0, -0.5, 0], "high": [0.3, 0, 0.5]}}]})"}) {
    ASSERT_EQ(run("open-tank", "--time 0.15", patch), 0) << err;
    EXPECT_EQ(err, "");
    EXPECT_EQ(record()["particles"], 600);
    EXPECT_NEAR(last("level"), 0.3, 0.025);
  }
}

TEST_F(UsersScene, FluidMayStartAboveAnOpenTankAndSpillOverItsRim) {
  ASSERT_EQ(
      run("open-tank", "--time 0.5", R"({"dim": 2, "solids": {"tank": {"translate": [0, 0, -0.25]}},
      "probes": null, "fluid": [{"block": {"low": 0, "high": [0.5, 1.3]}}]})"),
      0)
      << err;
  EXPECT_EQ(record()["particles"], 260);
  EXPECT_GT(last("spilled"), 10);
}

TEST_F(UsersScene, FluidSpillsOverTheLowSideOfATiltedTank) {
  ASSERT_EQ(run("open-tank", "--time 0.7", R"({"dim": 2, "gravity": [-4, -9], "probes": null,
      "solids": {"tank": {"translate": [0, 0, -0.25]}}, "fluid": [{"block": {"low": 0, "high": [0.5, 0.6]}},
      {"block": {"low": [0.7, 0.9], "high": [0.8, 1]}}]})"),
            0)
      << err;
  EXPECT_EQ(record()["particles"], 124);
  EXPECT_GT(last("spilled"), 4);
}

TEST_F(UsersScene, RepeatedFacesCountOnceAndOverlappingPartsAreNamed) {
  const auto cubes_at = [&](double shift) {
    std::string text;
    for (const double x : {0.0, shift}) {
      for (const Triangle& t : read_mesh(path("cube.obj"))) {
        for (const Vec3d& corner : t)
          text += fmt::format("v {} {} {}\n", corner.x + x, corner.y + x / 2, corner.z + x / 3);
        text += "f -3 -2 -1\n";
      }
    }
    write("two.obj", text);
  };
  const std::string filled = R"({"spacing": 0.2, "fluid": [{"mesh": "two.obj"}]})";
  cubes_at(0);
  ASSERT_EQ(run("fluid-in-mesh", "--steps 0", filled), 0) << err;
  EXPECT_EQ(record()["particles"], 125);
  cubes_at(0.4);
  EXPECT_EQ(run("fluid-in-mesh", "--steps 0", filled), 2);
  EXPECT_THAT(err, HasSubstr("its parts overlap"));
  EXPECT_EQ(run("body-without-fluid", "--steps 0",
                R"({"solids": {"cube": {"box": null, "mesh": "two.obj"}}})"),
            0);
  EXPECT_THAT(err, HasSubstr("has parts that overlap"));
}

TEST_F(UsersScene, ALeakIsSeenThroughAnyWallWhicheverWayIsUp) {
  // One particle, too fast for any wall, towards a side of the z-up tank and a closed box's lid.
  const std::string shot =
      R"({{"gravity": {}, "solids": {{"tank": {}}}, "probes": null, "flow_speed": 1,
      "walls": "penalty", "fluid": [{{"lattice": {{"first": {}, "count": 1}}, "velocity": [0, 100, 0]}}]}})";
  for (const std::string& patch :
       {fmt::format(fmt::runtime(shot), "[0, 0, -9.81]", R"({"rotate": [90, 0, 0]})",
                    "[0.25, -0.25, 0.2]"),
        fmt::format(fmt::runtime(shot), "[0, -9.81, 0]", R"({"mesh": "cube.obj"})", "0")}) {
    EXPECT_EQ(run("open-tank", "--time 0.02 --solver wcsph", patch), 1);
    EXPECT_EQ(record()["escaped"], 1) << err;
  }
}

TEST_F(UsersScene, FluidTakesTheShapeOfAMesh) {
  ASSERT_EQ(run("fluid-in-mesh", "--steps 0 --no-frames"), 0) << err;
  EXPECT_EQ(record()["particles"], 8000);
  // The dart is a triangle of 0.24 m^2 less one of 0.12, and 0.6 m deep. At this spacing no row of
  // sites lies on its edges.
  ASSERT_EQ(run("fluid-in-mesh", "--steps 0 --no-frames", R"({"spacing": 0.0231, "fluid": [
      {"mesh": "dart-quads.obj", "translate": -0.5}]})"),
            0)
      << err;
  EXPECT_NEAR(record()["particles"].get<double>() * std::pow(0.0231, 3), 0.072, 0.002);
  EXPECT_EQ(run("fluid-in-mesh", "", R"({"fluid": [{"mesh": "opentop.obj"}]})"), 2);
  EXPECT_THAT(err, HasSubstr("fluid[0].mesh: it is open along 4 edges"));
}

TEST_F(UsersScene, ThePeersFluidModelsAreFilesOrMeshes) {
  const ParticleTable block = read_particles(path("block.csv"), Columns());
  ASSERT_EQ(run("peer-fluid-model", "--steps 0"), 0) << err;
  EXPECT_EQ(record()["particles"], block.size());
  ASSERT_EQ(run("peer-fluid-model", "--steps 0", R"({"FluidModels": [{"particleFile": "cube.obj",
      "scale": [0.4, 0.2, 0.2], "translation": [0.1, 0, 0], "initialVelocity": [2, 0, 0]}]})"),
            0)
      << err;
  EXPECT_EQ(record()["particles"], 8 * 4 * 4);
  EXPECT_NEAR(last("centre_x"), 0.1, 1e-6);
  EXPECT_NEAR(last("kinetic_energy"), 2, 1e-6);
}

TEST_F(UsersScene, ABodyMayBeGivenByItsMass) {
  ASSERT_EQ(run("body-by-mass", "--steps 0"), 0) << err;
  const auto energy_with = [&](const std::string& free) {
    EXPECT_EQ(run("body-by-mass", "--steps 40",
                  R"({"solids": {"b": {"box": {"low": [0.125, 0.25, 0.125],
        "high": [0.375, 0.5, 0.375]}, "free": )" +
                      free + "}}}"),
              0)
        << err;
    return last("kinetic_energy");
  };
  const double by_mass = energy_with(R"({"mass": 12.5})");
  EXPECT_NEAR(energy_with(R"({"mass": null, "density": 800})"), by_mass, 1e-6 * by_mass);
  EXPECT_GT(std::abs(energy_with(R"({"mass": 25})") - by_mass), 1e-4 * by_mass);
  EXPECT_EQ(run("body-by-mass", "", R"({"solids": {"b": {"free": {"density": 800}}}})"), 2);
}

TEST_F(UsersScene, AMovingNozzleGivesItsJetItsOwnVelocity) {
  ASSERT_EQ(run("moving-emitter"), 0) << err;
  EXPECT_NEAR(record()["particles"], 5 * 50, 5);
  ASSERT_EQ(run("moving-emitter", "--time 0.15", R"({"gravity": 0, "probes": {
      "u": {"kind": "velocity", "axis": "x"}, "v": {"kind": "velocity", "axis": "y"}}})"),
            0)
      << err;
  EXPECT_NEAR(last("u"), 1, 0.02);
  EXPECT_NEAR(last("v"), -2, 0.04);
  EXPECT_NEAR(last("centre_x"), 0.3, 0.005);
}

}  // namespace
}  // namespace sphbench::test
