#include "io/scenes/scene_file.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "io/meshes/mesh.hpp"
#include "kernels/base/random.hpp"
#include "solvers/geometry/mesh_shape.hpp"
#include "solvers/geometry/shapes.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/files.hpp"

namespace sphbench::test {
namespace {

using nlohmann::json;

class OwnSceneFile : public WithFolder {
 protected:
  SceneDocument document(const char* patch) const {
    json file = json::parse(
        R"({"sphbench_scene": 1, "spacing": 0.1, "fluid": [{"block": {"low": 0, "high": 1}}]})");
    file.merge_patch(json::parse(patch));
    return {file.dump(), path("s.json")};
  }
  Scene scene(const char* patch) const { return document(patch).scene(0, 0.1); }
  std::string error(const char* patch) const {
    return error_of([&] { document(patch); });
  }
};

TEST_F(OwnSceneFile, LaysOutAtAnySpacing) {
  const SceneDocument file =
      document(R"({"fluid": [{"block": {"low": [1, 2, 3], "high": [2, 2.55, 4]}},
                                                    {"sphere": {"centre": 5, "radius": 0.5}, "velocity": [1, 0, 0]}]})");
  EXPECT_EQ(file.name(), "s");
  EXPECT_EQ(file.scene(0, 0.1).blocks[0].particles(), 500);
  EXPECT_EQ(file.scene(0, 0.05).blocks[0].particles(), 4400);
  const FluidBlock ball = file.scene(0, 0.1).blocks[1];
  EXPECT_TRUE(ball.round);
  EXPECT_LT(length(ball.first - Vec3d{4.55, 4.55, 4.55}), 1e-12);
}

TEST_F(OwnSceneFile, APressureProbeMayLieOnAWallButNotBeyond) {
  EXPECT_NO_THROW(document(
      R"({"tank": {"low": 0, "high": 2}, "probes": {"p": {"kind": "pressure", "at": [2.05, 0, 0]}}})"));
  EXPECT_THAT(
      error(
          R"({"tank": {"low": 0, "high": 2}, "probes": {"p": {"kind": "pressure", "at": [3, 0, 0]}}})"),
      testing::HasSubstr("probes.p.at lies outside the tank"));
}

TEST_F(OwnSceneFile, SetsTheSourceTerm) {
  SolverSettings settings{"iisph"};
  document(R"({"solver": {"iisph": {"source_term": "position"}}})").configure(0, settings);
  EXPECT_EQ(settings.source_term, SourceTerm::position);
}

TEST_F(OwnSceneFile, ReadsSolidsEmittersAndParticleFiles) {
  write("p.csv", "x,y,z,vx\n0,5,0,2\n");
  const Scene s = scene(R"({"materials": {"oil": {"density": 800}, "water": {}},
    "fluid": [{"file": "p.csv", "translate": [1, 0, 0], "material": "water"}],
    "emitters": [{"centre": 0, "direction": [0, -2, 0], "height": 0.2, "width": 0.3, "rate": 0.12, "material": "oil"}],
    "solids": {"a": {"box": {"low": 0, "high": 1}, "scale": [2, 1, 1], "rotate": [0, 0, 90], "translate": [0, 1, 0],
                     "motion": {"swing": [0, 0, 180], "period": 2}},
               "b": {"cylinder": {"from": 0, "to": [0, 1, 0], "radius": 1}, "free": {"density": 300}}}})");
  EXPECT_EQ(s.conventions.rest_density, 1000);
  EXPECT_EQ(s.mass_ratio(s.emitters[0].material), 0.8);
  EXPECT_NEAR(s.emitters[0].speed, 2, 1e-12);
  EXPECT_EQ(s.particle_sets[0].position[0], (Vec3d{1, 5, 0}));
  EXPECT_EQ(s.particle_sets[0].velocity[0].x, 2);
  EXPECT_LT(length(bounds_of(s.solids[0].triangles).high - Vec3d{0, 3, 1}), 1e-12);
  EXPECT_NEAR(s.solids[0].motion->swing.z, 3.14159, 1e-5);
  EXPECT_EQ(s.solids[1].free->density, 300);
}

TEST_F(OwnSceneFile, CasesPatchTheFileAndABaselineKeepsOnlyItsOwnLimits) {
  const SceneDocument file = document(R"({"duration": 2, "solver": {"all": {"eta": 0.01}},
    "checks": {"energy": {"at_most": 1}, "volume": {"at_most": 1}},
    "cases": [{"name": "a"}, {"name": "b", "baseline": true, "duration": 3, "checks": {"volume": {"at_most": 2}},
                              "solver": {"wcsph": {"cut_off": 0.1}}}]})");
  EXPECT_EQ(file.scene(0, 0.1).duration, 2);
  EXPECT_EQ(file.scene(1, 0.1).duration, 3);
  EXPECT_FALSE(file.plans()[1].checks[0].at_most);
  EXPECT_EQ(file.plans()[1].checks[1].at_most, 2);
  SolverSettings settings{"wcsph"};
  file.configure(1, settings);
  EXPECT_EQ(settings.eta, 0.01);
  EXPECT_EQ(settings.cut_off, 0.1);
}

TEST_F(OwnSceneFile, ErrorsNameThePlaceAndTheNearestKey) {
  const std::vector<std::pair<const char*, const char*>> cases{
      {R"({"gravty": 0})",
       "s.json: gravty is not a key that sphbench supports; the nearest is gravity"},
      {R"({"spacing": null, "spaceing": 1})",
       "spaceing is not a key that sphbench supports; the nearest is spacing"},
      {R"({"tnak": {"low": 0}})", "the nearest is tank"},
      {R"({"tnak": {}})", "the nearest is tank"},
      {R"({"fluid": [{"blok": {"low": 0}}]})",
       "fluid[0].blok is not a key that sphbench supports; the nearest is block"},
      {R"({"fluid": null})", "fluid is missing"},
      {R"({"sphbench_scene": 2})", "is 2, but this sphbench reads scene format 1"},
      {R"({"tank": {"low": 1, "high": 0}})", "tank.high must exceed low"},
      {R"({"tank": {"low": [0, 0], "high": 1}})", "tank.low must be three numbers"},
      {R"({"materials": {"a": {}, "b": {}}})", "fluid[0].material is missing"},
      {R"({"solids": {"m": {"mesh": "gone.stl"}}})", "solids.m.mesh: "},
      {R"({"solids": {"m": {"mesh": "a.obj", "sphere": {}}}})", "exclude each other"},
      {R"({"probes": {"p": {"kind": "levle"}}})", "probes.p.kind must be one of level, "},
      {R"({"probes": {"p": {"kind": "body", "solid": "x"}}})", "there is none to choose from"},
      {R"({"probes": {"volume": {"kind": "speed"}}})", "a series that every run records"},
      {R"({"checks": {"c": {"of": "nothing"}}})",
       "checks.c.of must be one of steps, compression, volume, "},
      {R"({"solver": {"iisph": {"cut_off": 1}}})", "solver.iisph.cut_off is not a key"},
      {R"({"cases": [{"name": "a"}, {"name": "b", "duration": -1}]})",
       "s.json, case b: duration must be a number"},
      {R"({"emitters": [{"centre": 0, "direction": 1, "diameter": 1e6, "speed": 1}]})",
       "diameter is over 2000 spacings"}};
  for (const auto& [patch, message] : cases) EXPECT_THAT(error(patch), HasSubstr(message)) << patch;
}

class MeshFile : public WithFolder {
 protected:
  static std::string text_stl() {
    std::string text = "solid cube\n";
    for (const Triangle& t : solid_box("", {{0, 0, 0}, {1, 2, 3}}).triangles) {
      text += "facet normal 0 0 0\nouter loop\n";
      for (const Vec3d& x : t) text += fmt::format("vertex {} {} {}\n", x.x, x.y, x.z);
      text += "endloop\nendfacet\n";
    }
    return text + "endsolid cube\n";
  }
  static std::string binary_stl() {
    std::string bytes = "solid, as some programs start a binary file";
    bytes.resize(80);
    bytes.append("\x0c\0\0\0", 4);
    for (const auto& [a, b, c] : solid_box("", {{0, 0, 0}, {1, 2, 3}}).triangles) {
      const std::array facet{Vec3<float>{}, a.as<float>(), b.as<float>(), c.as<float>()};
      bytes.append(reinterpret_cast<const char*>(facet.data()), sizeof facet).append(2, '\0');
    }
    return bytes;
  }
  static std::string ply() {
    return "ply\nformat ascii 1.0\nelement vertex 8\nproperty double x\nproperty double "
           "y\nproperty double z\n"
           "element face 6\nproperty list uchar int vertex_indices\nend_header\n"
           "0 0 0\n1 0 0\n1 2 0\n0 2 0\n0 0 3\n1 0 3\n1 2 3\n0 2 3\n"
           "4 0 1 2 3\n4 4 5 6 7\n4 0 1 5 4\n4 1 2 6 5\n4 2 3 7 6\n4 3 0 4 7\n";
  }
  static std::vector<std::pair<std::string, std::string>> samples() {
    return {{"a.stl", text_stl()}, {"b.STL", binary_stl()}, {"c.ply", ply()}};
  }
};

TEST_F(MeshFile, EachFormatGivesTheSameBox) {
  for (const auto& [name, bytes] : samples()) {
    EXPECT_NEAR(WeldedMesh(read_mesh(write(name, bytes))).bulk(3).volume, 6, 1e-9) << name;
  }
}

TEST_F(MeshFile, OneThatIsCutShortIsRefusedByName) {
  for (const auto& [name, bytes] : samples()) {
    for (std::size_t size = 0; size + 8 < bytes.size() - 6; size += 7) {
      const std::string file = write(name, bytes.substr(0, size));
      EXPECT_THAT(error_of([&] { read_mesh(file); }), HasSubstr(name)) << size;
    }
  }
}

TEST_F(MeshFile, ChangedBytesGiveAMeshOrAMessage) {
  Random random(1);
  int refused = 0;
  for (int trial = 0; trial < 300; ++trial) {
    auto [name, bytes] = samples()[random.below(3)];
    bytes[random.below(bytes.size())] = "9-x \n\0"[random.below(6)];
    try {
      EXPECT_FALSE(read_mesh(write(name, bytes)).empty());
    } catch (const InputError& error) {
      EXPECT_THAT(error.what(), HasSubstr(name));
      ++refused;
    }
  }
  EXPECT_GT(refused, 50);
}

}  // namespace
}  // namespace sphbench::test
