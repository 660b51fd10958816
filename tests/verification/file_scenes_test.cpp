#include <gmock/gmock.h>

#include <nlohmann/json.hpp>
#include <numbers>

#include "io/scenes/cell_keys.hpp"
#include "io/text/json_object.hpp"
#include "solvers/setup/initial_state.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/program.hpp"
#include "verification/probes/probes.hpp"
#include "verification/probes/water_level.hpp"
#include "verification/runs/run.hpp"
#include "verification/scenes/file_checks.hpp"
#include "verification/scenes/file_scene.hpp"

namespace sphbench::test {
namespace {

using testing::Contains;
using testing::HasSubstr;

RunRecord judged(const BuiltinScene& builtin, const std::string& solver) {
  RunRequest request{builtin.with_particles(static_cast<double>(builtin.quick_particles)),
                     {solver},
                     find_backend("auto"),
                     1,
                     &builtin};
  request.gives_up = request.excuses_baseline = true;
  builtin.configure(request.settings);
  RunRecord run = run_scene(request, make_initial_state(request.scene));
  judge_run(request, run);
  return run;
}

TEST(UnweightedWalls, GivePcisphNoEnergyWhereTheyAreDense) {
  for (const double particles : {900.0, 1152.0, 1300.0}) {
    Scene scene = find_scene("uneven-boundary").find_case("unweighted").with_particles(particles);
    scene.duration = 0.6;
    const RunRecord run =
        run_scene({scene, {"pcisph"}, find_backend("auto")}, make_initial_state(scene));
    const std::vector<double>& energy = run.series.at("energy");
    EXPECT_EQ(run.failure, "");
    EXPECT_LE(*std::max_element(energy.begin(), energy.end()), 1.01 * energy.front()) << particles;
  }
}

struct Fault {
  const char *name, *scene, *which, *solver, *patch, *check;
};

class PlantedSceneFault : public testing::TestWithParam<Fault> {};

TEST_P(PlantedSceneFault, FailsItsCheck) {
  const Fault& fault = GetParam();
  json file =
      parse_json(std::string(find_named(embedded_scene_files(), fault.scene, "scene").value), "");
  json* patched = &file;
  if (file.contains("cases")) {
    for (json& each : file["cases"]) patched = each["name"] == fault.which ? &each : patched;
  }
  patched->merge_patch(json::parse(fault.patch));
  const BuiltinScene whole = scene_of(SceneDocument(file.dump(), "faulty"));
  const BuiltinScene& faulty = whole.case_name().empty() ? whole : whole.find_case(fault.which);
  std::vector<RunRecord> runs{judged(faulty, fault.solver)};
  for (const SeriesCheck& check : faulty.plan->checks) {
    if (!check.against.empty() && runs.size() == 1)
      runs.push_back(judged(whole.find_case(check.against), fault.solver));
  }
  apply_checks_between_cases(*faulty.plan, runs[0], runs);
  EXPECT_THAT(failed(runs[0].checks), Contains(fault.check));
  for (const Check& check : runs[0].checks) {
    EXPECT_FALSE(check.name == fault.check && std::isnan(check.value)) << "it must be measured";
  }
}

// clang-format off
const std::vector<Fault> faults{
    {"WeakWall", "uneven-boundary", "sunk", "iisph", R"({"wall_barrier": false, "duration": 1})", "penetration"},
    {"NoViscosity", "uneven-boundary", "balanced", "iisph", R"({"viscosity": {"coefficient": 0}})", "rest"},
    {"HeavyBox", "floating-box", "", "iisph", R"({"solids": {"box": {"free": {"density": 750}}}})", "draft"},
    {"UndampedBox", "floating-box", "", "iisph", R"({"solids": {"box": {"translate": [0, 0.2, 0]}}, "duration": 1, "checks": {"bobbing": {"from": 0.4}}})", "bobbing"},
    {"WrongGravity", "wave-tank", "gentle", "iisph", R"({"gravity": [0, -7]})", "wavelength"},
    {"SmallWave", "wave-tank", "breaking", "iisph", R"({"solids": {"paddle": {"motion": {"stroke": [0.1, 0]}}}})", "breaking-shortfall"},
    {"LongStroke", "wave-tank", "gentle", "iisph", R"({"solids": {"paddle": {"motion": {"stroke": [0.8, 0]}}}})", "steepness"},
    {"StillBlade", "blender", "", "dfsph", R"({"solids": {"blade": {"motion": {"angular_velocity": 0}}}})", "stirring-shortfall"},
    {"FastBlade", "blender", "", "dfsph", R"({"solids": {"blade": {"motion": {"angular_velocity": [0, 4, 0]}}}})", "speed"},
    {"Froth", "blender", "", "dfsph", R"({"solids": {"blade": {"motion": {"angular_velocity": [0, 8, 0]}}}})", "volume"},
    {"WrongRate", "pipe-inflow", "", "iisph", R"({"emitters": [{"centre": [0.05, 0.125, 0.15], "direction": [1, 0, 0], "diameter": 0.15, "rate": 0.0207}]})", "added-volume"},
    {"PackedTooTight", "pipe-inflow", "", "iisph", R"({"mass_in_cells": 0.9})", "filled-volume"},
    {"ShortSteps", "settling-block", "long-steps", "wcsph", R"({"solver": {"wcsph": {"step_factor": 1.4}}})", "steps"},
    {"Undamped", "settling-block", "approximate", "wcsph", R"({"viscosity": {"coefficient": 0.01}, "fluid": [{"block": {"low": [0, 0], "high": [0.8, 0.2]}}]})", "rest"},
    {"Softer", "settling-block", "long-steps", "wcsph", R"({"solver": {"wcsph": {"stiffness": 2e5}}})", "height-error"},
    {"NoSleep", "settling-block", "approximate", "wcsph", R"({"solver": {"wcsph": {"cut_off": 1e-4}}})", "passive-particles-shortfall"},
    {"MassDensity", "two-fluid-column", "ratio-10", "wcsph", R"({"solver": {"wcsph": {"density": "mass-weighted", "eos": "gas"}}})", "gap"},
    {"HalfForce", "two-fluid-column", "ratio-1", "wcsph", R"({"solver": {"wcsph": {"pressure_force": "mueller"}}})", "light-slope"},
    {"HalfForceBelow", "two-fluid-column", "ratio-1", "wcsph", R"({"solver": {"wcsph": {"pressure_force": "mueller"}}})", "heavy-slope"},
    {"EqualDensities", "rayleigh-taylor", "ratio-10", "iisph", R"({"materials": {"light": {"density": 1000}}})", "sinking"},
    {"NoTension", "rayleigh-taylor", "immersed-cube", "iisph", R"({"tension": {"interface": 0}})", "shape"},
    {"SqueezedSurface", "rayleigh-taylor", "free-cube", "iisph", R"({"mass_in_cells": 1.02})", "unchanged"},
    {"Stiffer", "elastic-bar", "hooke", "wcsph", R"({"materials": {"rubber": {"solid": {"young": 1.3e5}}}})", "hooke"},
    {"NotCorrected", "elastic-bar", "accurate", "wcsph", R"({"elasticity": "thesis"})", "hooke"},
    {"SlightlyStiffer", "elastic-bar", "accurate", "wcsph", R"({"materials": {"rubber": {"solid": {"young": 1.03e5}}}})", "hooke"},
    {"SwingsBack", "spinning-plate", "spinning", "wcsph", R"({"elasticity": "thesis"})", "energy-lost"},
    {"ResistsATurn", "spinning-plate", "turned", "wcsph", R"({"elasticity": "thesis"})", "spurious-stress"},
    {"NotRefined", "elastic-bar", "refined", "wcsph", R"({"spacing": 0.1})", "closer"},
    {"Yields", "elastic-bar", "released", "wcsph", R"({"materials": {"rubber": {"solid": {"elastic_limit": 0.008, "plastic_limit": 0.001}}}})", "set"},
    {"NeverYields", "elastic-bar", "plastic", "wcsph", R"({"materials": {"rubber": {"solid": {"elastic_limit": 0.1}}}})", "set"},
    {"NeverBreaks", "elastic-bar", "fracture", "wcsph", R"({"materials": {"rubber": {"solid": {"fracture_stretch": 1.1}}}})", "pieces-shortfall"},
    {"Unbonded", "elastic-bar", "two-particles", "wcsph", R"({"materials": {"rubber": {"solid": {"melting_point": -1, "viscosity": 0}}}})", "stable"},
    {"Pushed", "elastic-bar", "coplanar", "wcsph", R"({"gravity": [1e-5, 0, 0]})", "momentum"},
    {"Heated", "heat-bar", "", "wcsph", R"({"heat": {"heaters": [{"region": {"low": 0, "high": 0.025}, "temperature": 100}]}})", "heat"},
    {"Apart", "heat-bar", "", "wcsph", R"({"fluid": [{"block": {"low": 0, "high": 0.2}, "temperature": 100}, {"block": {"low": [0.21, 0, 0], "high": [0.61, 0.2, 0.2]}}]})", "temperature"},
    {"NeverMelts", "melt-and-merge", "merge", "wcsph", R"({"materials": {"ice": {"solid": {"melting_point": 200}}, "wax": {"solid": {"melting_point": 200}}}})", "pieces-after"},
    {"OneBlock", "melt-and-merge", "cold", "wcsph", R"({"fluid": [{"block": {"low": 0, "high": 0.3}, "material": "ice", "temperature": 20}]})", "pieces-before"},
    {"Warm", "melt-and-merge", "cold", "wcsph", R"({"heat": {"heaters": [{"region": {"low": -9, "high": 9}, "temperature": 99, "stop": 0.1}]}})", "pieces-after"},
    {"NoHeater", "melt-and-merge", "split", "wcsph", R"({"heat": {"heaters": null}})", "pieces-after"}};
// clang-format on

INSTANTIATE_TEST_SUITE_P(, PlantedSceneFault, testing::ValuesIn(faults),
                         [](const testing::TestParamInfo<Fault>& fault) {
                           return fault.param.name;
                         });

TEST(Probes, AnIdGivenTwiceIsSeen) {
  Particles particles{VectorField<double>(3), VectorField<double>(3), {1000, 0, 990}, {0, 0, 0}};
  EXPECT_EQ(read_probe({"ids", ProbeKind::missing_ids}, {}, particles), 1);
}

TEST(Probes, ABodyThatLosesMassFailsItsCheck) {
  RunRecord run;
  run.series = {{"time", {0, 1}}, {"mass", {68.4, 68.4 - 0.1125}}};
  find_scene("melt-and-merge").judge({}, run);
  EXPECT_NEAR(find_named(run.checks, "mass", "check").value, 0.1125, 1e-9);
  EXPECT_THAT(failed(run.checks), Contains("mass"));
}

TEST(MeshVolume, FailsWhereTheMeshShrinks) {
  for (const char* name : {"resting-pillar", "surface-tension-cube", "breaking-dam"}) {
    const BuiltinScene& builtin = find_scene(name);
    const Scene scene = builtin.with_particles(1000);
    for (const double share : {0.995, 0.85}) {
      RunRecord run;
      run.particles = 1000;
      const double volume = 1000 * scene.conventions.cell_volume();
      run.surfaces = {{0.8 * scene.duration, volume}, {scene.duration, share * volume}};
      builtin.named_judge->check_mesh(scene, run);
      EXPECT_EQ(run.checks.at(0).passed(), share > 0.9) << name;
    }
  }
}

TEST_F(Program, GoldenCasesOfSolidsNameTheStageThatDiverges) {
  ASSERT_EQ(sphbench("golden --solids --out @g"), 0) << err;
  const std::string folder = "g/golden/elastic-block-3d-wcsph/";
  std::filesystem::create_directories(path("a"));
  for (const char* stage :
       {"body-volume.csv", "gradient-of-ux.csv", "elastic-force.csv", "warming.csv"}) {
    write(std::string("a/") + stage, read(folder + stage));
  }
  EXPECT_EQ(sphbench("compare @" + folder + " @a --out @o"), 0) << out << err;
  write("a/gradient-of-uy.csv", read(folder + "gradient-of-uz.csv"));
  EXPECT_EQ(sphbench("compare @" + folder + " @a --out @o"), 1);
  EXPECT_THAT(err,
              HasSubstr("the first stage that diverges is gradient-of-uy, after gradient-of-ux"));
}

TEST(Probes, ReadAKnownWaveThroughSpray) {
  const Conventions conventions = Conventions::for_spacing(0.05, 2);
  std::vector<Vec3d> water{{2.01, 3, 0}, {1e6, 0, 0}};
  for (int i = 0; i < 200; ++i) {
    const double level = 1 + 0.3 * std::sin(2 * std::numbers::pi * 0.05 * i / 3.7);
    for (int j = 0; j < 10; ++j) water.push_back({0.05 * i, level - 0.05 * (j + 0.5), 0});
  }
  const Profile profile = profile_across(water, {{0, 0, -1}, {1e9, 5, 1}}, conventions);
  EXPECT_NEAR(wavelength_of(profile), 3.7, 0.03);
  EXPECT_NEAR(steepness_of(profile),
              std::atan(0.3 * 2 * std::numbers::pi / 3.7) * 180 / std::numbers::pi, 2);
  EXPECT_NEAR(level_at(water, {3.7 / 4, 0, 0}, conventions), 1.3, 0.01);
  EXPECT_TRUE(std::isnan(level_at(water, {-5, 0, 0}, conventions)));
}

TEST(WaveTank, ExpectsTheWavelengthOfLinearTheory) {
  const BuiltinScene& tank = find_scene("wave-tank");
  const Scene scene = tank.with_spacing(0.1);
  const double k =
      2 * std::numbers::pi / *find_named(tank.plan->checks, "wavelength", "check").expected;
  const double omega = 2 * std::numbers::pi / scene.solids[0].motion->period;
  EXPECT_NEAR(
      9.81 * k * std::tanh(k * filled_size(scene.blocks[0], scene.conventions).y) / (omega * omega),
      1, 1e-3);
}

TEST_F(Program, VerifiesAUsersSceneByItsOwnChecks) {
  const auto with_limit = [&](const char* limit) {
    write(
        "mine.json",
        std::string(
            R"({"sphbench_scene": 1, "name": "<b>`mine`", "dim": 2, "spacing": 0.1, "duration": 0.2,
      "tank": {"low": [0, 0], "high": [1, 1]}, "fluid": [{"block": {"low": [0, 0], "high": [1, 0.5]}}],
      "probes": {"<i>'`depth`": {"kind": "level", "at": [0.5, 0]}},
      "checks": {"<i>'`depth`": {"expected": )") +
            limit + R"(, "at_most": 0.05}}})");
    return sphbench("verify --scene @mine.json --only scenes --solver iisph,wcsph --out @o");
  };
  EXPECT_EQ(with_limit("0.5"), 0) << out << err;
  EXPECT_EQ(results()["runs"].size(), 2);
  EXPECT_THAT(read("o/report.html"),
              testing::Not(testing::AnyOf(HasSubstr("<b>`"), HasSubstr("<i>'"))));
  EXPECT_EQ(with_limit("0.6"), 1);
  EXPECT_EQ(sphbench("run @mine.json --particles 200 --steps 1 --out @o"), 0) << err;
  EXPECT_EQ(results()["runs"][0]["particles"], 200);
}

class UserScene : public Program {
 protected:
  /// A small 2D pool, with these changes.
  int run_with(const std::string& command, const char* patch) {
    json file = json::parse(R"({"sphbench_scene": 1, "dim": 2, "spacing": 0.1, "duration": 0.3,
      "tank": {"low": [0, 0], "high": [1, 1]}, "fluid": [{"block": {"low": [0, 0], "high": [1, 0.5]}}]})");
    file.merge_patch(json::parse(patch));
    write("s.json", file.dump());
    return sphbench(command + " @s.json --out @o");
  }
  int verify(const char* patch) { return run_with("verify --only scenes --scene", patch); }
};

TEST_F(UserScene, NothingPassesUnseen) {
  EXPECT_EQ(
      verify(
          R"({"walls": "unweighted", "solids": {"b": {"box": {"low": [0.4, 0.6], "high": [0.6, 0.8]}, "free": {"density": 500}}},
                      "cases": [{"name": "a", "walls": "weighted"}, {"name": "b"}]})"),
      2);
  EXPECT_THAT(err, HasSubstr("a free body needs"));
  EXPECT_EQ(
      verify(
          R"({"fluid": null, "emitters": [{"centre": [0.5, 0.5], "direction": [1, 0], "height": 0.2, "speed": 1, "start": 9}]})"),
      2);
  EXPECT_THAT(err, HasSubstr("add no particle"));
  const char* blown = R"({"solvers": ["wcsph"], "cases": [{"name": "a", "baseline": true,
      "solver": {"wcsph": {"dt": 0.1, "damped_start": false}}, "checks": {"volume": {"at_least": 0.1}}}]})";
  EXPECT_EQ(verify(blown), 1);
  EXPECT_EQ(run_with("run", blown), 1);
  EXPECT_EQ(verify(R"({"solvers": ["iisph"], "cases": [{"name": "a", "duration": 0.05},
      {"name": "b", "checks": {"volume": {"against": "a", "at_most": 9}}}]})"),
            1);
  EXPECT_EQ(
      verify(
          R"({"solvers": ["iisph"], "checks": {"volume": {"expected": 0, "relative": true, "at_least": 1}}})"),
      1);
}

TEST_F(UserScene, AMovingContainerCarriesItsFluidOrFails) {
  const auto with_step = [&](const std::string& dt) {
    return verify((R"({"tank": null, "solvers": ["iisph"], "solver": {"all": {"dt": )" + dt +
                   R"(}}, "solids": {"cup":
      {"box": {"low": [0, 0], "high": [1, 1]}, "motion": {"velocity": [3, 0], "ramp": 0.4}}}, "duration": 0.6, "wall_barrier": false})")
                      .c_str());
  };
  EXPECT_EQ(with_step("0.003"), 0) << out;
  EXPECT_EQ(with_step("0.06"), 1);
  EXPECT_GT(results()["runs"][0]["escaped"], 0);
}

TEST_F(UserScene, TwoContainersBothFillAndAThinSolidIsWarnedOf) {
  EXPECT_EQ(
      run_with(
          "run --steps 1",
          R"({"tank": null, "fluid": [{"block": {"low": [0, 0], "high": [3, 0.5]}, "around": true}],
    "solids": {"a": {"box": {"low": [0, 0], "high": [1, 1]}, "role": "container"},
               "b": {"box": {"low": [1, 0], "high": [1.5, 1]}, "scale": [2, 1], "role": "container"},
               "plank": {"box": {"low": [0.2, 0.8], "high": [0.8, 0.85]}}}})"),
      0)
      << err;
  EXPECT_EQ(results()["runs"][0]["particles"], 100);
  EXPECT_THAT(err, HasSubstr("plank is thinner"));
}

TEST_F(UserScene, ASmallSolidInAPoolIsOnePieceUnderTheSolverThatCanRunIt) {
  EXPECT_EQ(run_with("run --check",
                     R"({"duration": 0.01, "materials": {"ice": {"solid": {}}, "water": {}},
    "tank": {"high": [4, 3]}, "fluid": [{"block": {"low": [0, 0], "high": [4, 2]}, "material": "water"},
                                        {"block": {"low": [1, 2], "high": [1.3, 2.3]}, "material": "ice"}],
    "probes": {"pieces": {"kind": "pieces"}}, "checks": {"pieces": {"expected": 1, "at_most": 0}}})"),
            0)
      << err;
  EXPECT_EQ(results()["runs"][0]["solver"], "wcsph");
}

TEST_F(UserScene, ASweepTakesTheSolversThatFitAndSeesAnEdit) {
  EXPECT_EQ(run_with("sweep --steps 2", R"({"materials": {"a": {}, "b": {}},
    "fluid": [{"block": {"low": [0, 0], "high": [1, 0.5]}, "material": "a"}]})"),
            0)
      << err;
  EXPECT_EQ(results()["runs"].size(), 4);
  EXPECT_EQ(sphbench("validate @s.json --scene @s.json"), 2);
  EXPECT_EQ(
      run_with("sweep --steps 2", R"({"fluid": [{"block": {"low": [0, 0], "high": [1, 0.3]}}]})"),
      0)
      << err;
  EXPECT_THAT(out + err, testing::Not(HasSubstr("already stored")));
}

TEST_F(Program, PrintsAndRunsACaseOfABuiltinScene) {
  ASSERT_EQ(sphbench("scene two-fluid-column"), 0);
  write("copy.json", out);
  EXPECT_EQ(sphbench("run @copy.json --case ratio-1 --steps 1 --format csv --out @o"), 0) << err;
  EXPECT_EQ(results()["runs"][0]["variant"], "ratio-1");
  EXPECT_THAT(read("o/frames/frame_000000001.csv"), HasSubstr("pressure,material\n"));
  for (const auto& [line, message] : std::vector<std::pair<std::string, std::string>>{
           {"run @copy.json --case x", "unknown case 'x'; choose one of: ratio-10"},
           {"run @copy.json --solver isph", "isph takes one fluid"},
           {"run breaking-dam --cut-off 0.1", "--cut-off does not apply to iisph"},
           {"run blender --solver wcsph --cut-off 0.1", "walls that stand still"},
           {"verify --scene settling-block --solver iisph", "for none of the chosen solvers"}}) {
    EXPECT_EQ(sphbench(line + " --out @o"), 2) << line;
    EXPECT_THAT(err, HasSubstr(message));
  }
}

}  // namespace
}  // namespace sphbench::test
