#include "io/scenes/splishsplash_scene.hpp"

#include "io/meshes/mesh.hpp"
#include "solvers/geometry/shapes.hpp"
#include "solvers/setup/initial_state.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/files.hpp"
#include "verification/probes/series.hpp"
#include "verification/runs/run.hpp"

namespace sphbench::test {
namespace {

class SceneFiles : public WithFolder {
 protected:
  /// A valid scene, with more keys in one of its parts.
  SceneFile read_with(const std::string& part, const std::string& keys,
                      const std::string& solver = "") {
    const auto extra = [&](const char* name) { return part == name ? ", " + keys : ""; };
    write("wedge.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    return read_splishsplash_scene(
        write("scene.json",
              R"({"Configuration": {"boundaryHandlingMethod": 0, "renderWalls": 4)" +
                  extra("config") +
                  R"(}, "FluidBlocks": [{"start": [0, 0, 0], "end": [0.5, 0.3, 0.2])" +
                  extra("block") + R"(}], "Materials": [{"id": "Fluid")" + extra("material") +
                  R"(}], "RigidBodies": [{"geometryFile": "wedge.obj", "samplingMode": 1)" +
                  extra("body") + "}]" + extra("root") + "}"),
        solver);
  }
};

TEST_F(SceneFiles, FollowThePeersConventionsAndDefaults) {
  const SceneFile file = read_with("root", R"("Emitters": [])");
  EXPECT_TRUE(file.warnings.empty());
  EXPECT_DOUBLE_EQ(file.scene.conventions.mass, 0.8 * 0.125);
  EXPECT_EQ(file.scene.blocks[0].count, (Vec3<std::size_t>{9, 5, 3}));
  EXPECT_EQ(file.scene.blocks[0].first, (Vec3d{0.05, 0.05, 0.05}));
  EXPECT_EQ(file.scene.viscosity.model, ViscosityModel::standard);
  EXPECT_EQ(file.scene.viscosity.coefficient, 0.01);
  EXPECT_EQ(file.settings.solver, "dfsph");
  EXPECT_EQ(file.settings.eta, 1e-4);
  EXPECT_EQ(file.settings.cfl, 0.2);
  EXPECT_FALSE(file.settings.fixed_dt);
}

TEST_F(SceneFiles, SolverSettingsAreRead) {
  const std::string iisph = R"("simulationMethod": 3, "cflMethod": 0, "timeStepSize": 0.002,
      "stopAt": 3, "IISPH": {"maxError": 0.5, "minIterations": 4, "maxIterations": 9})";
  const SceneFile file = read_with("config", iisph);
  EXPECT_EQ(file.settings.solver, "iisph");
  EXPECT_EQ(file.settings.fixed_dt, 0.002);
  EXPECT_EQ(file.settings.min_iterations, 4);
  EXPECT_EQ(file.settings.max_iterations, 9);
  EXPECT_EQ(file.scene.duration, 3);
  for (const char* solver : {"", "isph", "pcisph", "dfsph"}) {
    EXPECT_EQ(read_with("config", iisph, solver).settings.eta, 0.005) << solver;
  }
  EXPECT_FALSE(read_with("config", iisph, "wcsph").settings.stiffness);
  EXPECT_EQ(read_with("config", R"("simulationMethod": 0, "WCSPH": {"stiffness": 7e5})")
                .settings.stiffness,
            7e5);
}

TEST_F(SceneFiles, BodiesAreScaledThenRotatedThenMoved) {
  const SceneFile file = read_with("body", R"("scale": [2, 1, 1], "rotationAxis": [0, 0, 3],
      "rotationAngle": 1.5707963267948966, "translation": [10, 0, 0])");
  EXPECT_LT(length(file.scene.solids[0].triangles[0][1] - Vec3d{10, 2, 0}), 1e-12);
}

TEST_F(SceneFiles, BlocksAreScaledMovedAndLaunched) {
  const FluidBlock block =
      read_with("block",
                R"("scale": [2, 1, 1], "translation": [1, 0, 0], "initialVelocity": [0, 3, 0])")
          .scene.blocks[0];
  EXPECT_EQ(block.count.x, 19);
  EXPECT_DOUBLE_EQ(block.first.x, 1.05);
  EXPECT_EQ(block.velocity.y, 3);
  EXPECT_EQ(read_with("config", R"("sim2D": true)").scene.blocks[0].particles(), 45);
}

TEST_F(SceneFiles, EmittersDynamicBodiesAndSecondFluidsAreRead) {
  const Scene scene =
      read_with(
          "root",
          R"("Emitters": [{"id": "Oil", "type": 1, "width": 7, "velocity": 3, "emitEndTime": 5,
      "rotationAxis": [0, 1, 0], "rotationAngle": 3.141592653589793}],
      "Materials": [{"id": "Oil", "density0": 2000, "maxEmitterParticles": 99}])")
          .scene;
  EXPECT_EQ(layer_of(scene.emitters[0], 0.05).size(), 37);
  EXPECT_NEAR(scene.emitters[0].direction.x, -1, 1e-12);
  EXPECT_EQ(scene.emitters[0].stop, 5);
  EXPECT_EQ(scene.materials[scene.emitters[0].material].emission_limit, 99);
  EXPECT_EQ(scene.mass_ratio(scene.blocks[0].material), 0.5);
  EXPECT_DOUBLE_EQ(scene.conventions.mass, 2 * 0.8 * 0.125);
  EXPECT_EQ(read_with("body", R"("isDynamic": 1, "density": 200)").scene.solids[0].free->density,
            200);
  EXPECT_THAT(read_with("material", R"("vorticityMethod": 1)").warnings,
              testing::ElementsAre(HasSubstr("vorticityMethod: ignored")));
}

TEST_F(SceneFiles, ANearEquivalentIsAWarningThatNamesTheKey) {
  EXPECT_THAT(read_with("config", R"("boundaryHandlingMethod": 2)").warnings,
              testing::ElementsAre(HasSubstr("Configuration.boundaryHandlingMethod: volume maps")));
  EXPECT_THAT(read_with("material", R"("viscosity": 5)").warnings,
              testing::ElementsAre(HasSubstr("Materials[0].viscosity: ignored")));
  EXPECT_THAT(read_with("material", R"("id": "fluid")").warnings,
              testing::ElementsAre(HasSubstr("Materials[0].id: unused")));
}

TEST_F(SceneFiles, WhatThePeerDoesOtherwiseThanItsFileSaysIsAWarning) {
  for (
      const std::array<std::string, 3>& odd : std::vector<std::array<std::string, 3>>{
          {"config", R"("kernel": 1, "gradKernel": 1)", "kernel: used, although"},
          {"block", R"("end": [0.5, 0.1, 0.2])", "end: the block is one particle thick"},
          {"material", R"("id": null, "density0": 5)", "id: is missing"},
          {"body", R"("samplingMode": null)", "samplingMode: regular"},
          {"body", R"("isDynamic": true, "rotationAngle": 1)", "rotationAngle: turns about x"},
          {"body",
           R"("isDynamic": true}], "Simulation": {"gravity": [0, 0, 0]}, "Joints": [], "Name": [{)",
           "Simulation.gravity: bodies fall"},
      }) {
    const SceneFile file = read_with(odd[0], odd[1]);
    EXPECT_THAT(file.warnings, testing::ElementsAre(HasSubstr(odd[2])));
    EXPECT_EQ(file.scene.conventions.rest_density, 1000);
  }
  EXPECT_EQ(read_with("config", R"("sim2D": true, "kernel": 2, "gradKernel": 3)")
                .scene.conventions.kernel,
            KernelKind::cubic);
  EXPECT_THAT(read_with("material", R"("Weiler et al. 2018": {"viscosity": 5})").warnings,
              testing::IsEmpty());
  EXPECT_THAT(read_with("body", R"("isDynamic": true, "testMesh": 1)").warnings,
              testing::IsEmpty());
}

TEST_F(SceneFiles, UnsupportedPhysicsAndBadValuesAreErrorsThatNameTheKey) {
  for (const std::array<std::string, 3>& bad : std::vector<std::array<std::string, 3>>{
           {"root", R"("FluidModels": [{}])", "scene.json: FluidModels[0].particleFile is missing"},
           {"root", R"("HingeJoints": [{"bodyID1": 0}])", "HingeJoints must be empty"},
           {"config", R"("scriptFile": "a.py")", "scriptFile must be empty"},
           {"root", R"("oops")", "line 1"},
           {"root", R"("deep": )" + std::string(100, '['), "nested more than"},
           {"config", R"("particleRadius": -1)", "particleRadius must be a number from"},
           {"config", R"("timeStepSize": "0,001")", "timeStepSize must be a number"},
           {"config", R"("simulationMethod": 2)", "simulationMethod must be 0 (WCSPH)"},
           {"config", R"("gravitation": [0, 1])", "gravitation must be three numbers"},
           {"block", R"("denseMode": 1)", "FluidBlocks[0].denseMode must be 0"},
           {"block", R"("scale": -1)", "end must lie"},
           {"material", R"("dragMethod": 1)", "dragMethod must be 0"},
           {"material", R"("viscosityMethod": 6)", "viscosityMethod must be"},
           {"material", R"("XSPH": {"xsph": 0.1})", "XSPH.xsph must be 0"},
           {"material", R"("density0": 9}, {"id": "Fluid")",
            "Materials[1].id is that of an earlier"},
           {"body", R"("isAnimated": true)", "RigidBodies[0].isAnimated must be false"},
           {"body", R"("geometryFile": "gone.obj")", "geometryFile: cannot read"},
       }) {
    EXPECT_THAT(error_of([&] { read_with(bad[0], bad[1]); }), HasSubstr(bad[2]));
  }
}

TEST_F(SceneFiles, AKeyThatThePeerDoesNotReadIsAWarningWithTheNearest) {
  for (const std::array<std::string, 3>& odd : std::vector<std::array<std::string, 3>>{
           {"root", R"("Emitters": [{"widht": 2}])", "widht: ignored.*the nearest is width"},
           {"config", R"("DFSPH": {"maxEror": 1})", "DFSPH.maxEror: ignored.*is maxError"},
           {"material", R"("Standard Viscosity": {"viscosity": 1})", "is Standard viscosity"}}) {
    EXPECT_THAT(read_with(odd[0], odd[1]).warnings,
                testing::Contains(testing::ContainsRegex(odd[2])));
  }
}

TEST_F(SceneFiles, ObjPolygonsAreSplitAndFaultsAreNamed) {
  const std::string square = "v 0 0 0\r\nv 1 0 0\r\nv 1 1 0\r\nv 0 1 0\r\nvn 0 0 1\r\n";
  const auto read_mesh = [&](const std::string& text) { return read_obj(write("mesh.obj", text)); };
  EXPECT_EQ(read_mesh("\xEF\xBB\xBF" + square + "f 1//1 2//1 3//1 -1//1\r\n").size(), 2);
  EXPECT_THAT(error_of([&] { read_mesh(square); }), HasSubstr("no faces"));
  EXPECT_THAT(error_of([&] { read_mesh(square + "f 1 2 9\n"); }), HasSubstr("not among its 4"));
  EXPECT_THAT(error_of([&] { read_mesh(square + "f 1 2 3\nf 1 2 3 9\n"); }),
              HasSubstr("not among its 4"));
  EXPECT_THAT(error_of([&] { read_mesh(square + "v 0,5 0 0\nf 1 2 5\n"); }), HasSubstr("line 6"));
}

TEST(PeerScene, TheSmallDamFollowsThePeersRun) {
  const std::filesystem::path path = SPHBENCH_SOURCE "/../shared/peer/dam-small.json";
  if (!std::filesystem::exists(path)) GTEST_SKIP() << path << " is not here";
  const SceneFile file = read_splishsplash_scene(path);
  const RunRecord run =
      run_scene({file.scene, file.settings, find_backend("auto")}, make_initial_state(file.scene));
  EXPECT_EQ(run.particles, 4704);
  EXPECT_EQ(run.escaped, 0);
  // SPlisHSPlasH 2.16.0: time, centre of mass in x and y, and kinetic energy per mass.
  for (const auto& [time, x, y, energy] :
       std::vector<std::array<double, 4>>{{0.2, 0.3976, 0.4847, 1.128},
                                          {0.4, 0.6177, 0.2874, 2.757},
                                          {0.6, 0.9382, 0.2410, 2.806},
                                          {0.8, 1.1599, 0.3282, 1.582},
                                          {1.0, 1.3044, 0.3976, 0.717}}) {
    const auto ours = [&, at = std::min(time, run.simulated_time)](const char* name) {
      return value_at(run.series, name, at);
    };
    EXPECT_LT(std::hypot(ours("centre_x") - x, ours("centre_y") - y), 0.05) << time;
    if (time < 0.7) {
      EXPECT_NEAR(ours("kinetic_energy") / energy, 1, 0.1) << time;
    }
  }
}

}  // namespace
}  // namespace sphbench::test
