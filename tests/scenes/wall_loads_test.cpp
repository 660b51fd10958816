// Probes of force and torque, and of pressure on a wall.

#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "io/results/results_json.hpp"
#include "solvers/setup/initial_state.hpp"
#include "tests/support/errors.hpp"
#include "verification/probes/impulse.hpp"
#include "verification/probes/series.hpp"
#include "verification/runs/run.hpp"

namespace sphbench::test {
namespace {

using nlohmann::json;
using testing::HasSubstr;

constexpr double water_weight = 1000 * 9.81;

/// A square of still water, 0.5 m and 10 particles deep, with a patch laid over it.
RunRequest loaded_tank(const std::string& patch, const std::string& preset,
                       const std::string& solver = "iisph") {
  json file = json::parse(R"({"sphbench_scene": 1, "dim": 2, "spacing": 0.05, "duration": 1,
      "samples": 10, "viscosity": {"coefficient": 0.05}, "settle": {"time": 0.7},
      "tank": {"low": 0, "high": [0.5, 0.8]},
      "fluid": [{"block": {"low": 0, "high": [0.5, 0.5]}, "around": true}]})");
  file.merge_patch(json::parse(patch));
  file["preset"] = preset;
  const auto own =
      std::make_shared<const BuiltinScene>(scene_of(SceneDocument(file.dump(), "mine.json")));
  RunRequest request{own->with_spacing(own->plan->spacing), own->settings_for(solver),
                     find_backend("auto"), 1, own.get()};
  request.file = own;
  return request;
}

RunRecord record_of(const RunRequest& request) {
  return run_scene(request, make_initial_state(request.scene));
}

double whole_impulse(const RunRecord& run, const char* probe) {
  return impulse_of(run.series, probe, 0, run.simulated_time);
}

double at_rest(const RunRecord& run, const std::string& probe) {
  return mean(samples_from(run.series, probe, 0.75 * run.simulated_time));
}

void for_each_solver_and_preset(const std::function<void(const char*, const char*)>& test) {
  for (const char* preset : {"published", "accurate"}) {
    for (const char* solver : {"wcsph", "pcisph", "iisph", "isph", "dfsph"}) {
      SCOPED_TRACE(std::string(solver) + ' ' + preset);
      test(preset, solver);
    }
  }
}

TEST(WallLoads, TheTankTakesTheWeightAndTheMomentumOfACollapsingDam) {
  for_each_solver_and_preset([](const char* preset, const char* solver) {
    const RunRecord run = record_of(loaded_tank(R"({"duration": 0.3, "settle": null,
        "no_slip": true, "fluid": [{"block": {"low": 0, "high": [0.25, 0.4]}}],
        "probes": {"down": {"kind": "force", "solid": "tank"},
                   "along": {"kind": "force", "solid": "tank", "axis": "x"},
                   "u": {"kind": "velocity", "axis": "x"}, "v": {"kind": "velocity"}}})",
                                                preset, solver));
    const double mass = 1000 * 0.25 * 0.4;
    const double of_weight = mass * 9.81 * run.simulated_time;
    // Verlet shows velocities half a step after its last kick.
    const bool is_verlet = run.solver == "wcsph" && preset == std::string("accurate");
    const double slack = (is_verlet ? 1e-2 : 1e-4) * of_weight;
    EXPECT_NEAR(whole_impulse(run, "down"), -of_weight - mass * run.series.at("v").back(), slack);
    EXPECT_NEAR(whole_impulse(run, "along"), -mass * run.series.at("u").back(), slack);
  });
}

constexpr const char* thrown_box = R"({"duration": 0.15, "settle": null, "samples": 3,
    "no_slip": true, "tank": {"high": [0.8, 0.9]},
    "fluid": [{"block": {"low": 0, "high": [0.8, 0.6]}, "around": true}],
    "solids": {"box": {"box": {"low": [0.25, 0.25], "high": [0.55, 0.45]},
                       "free": {"density": 1500, "velocity": [0.5, 0], "angular_velocity": [0, 0, 6]}}},
    "probes": {"lift": {"kind": "force", "solid": "box"},
               "drag": {"kind": "force", "solid": "box", "axis": "x"},
               "turn": {"kind": "torque", "solid": "box"},
               "keel": {"kind": "pressure", "at": [0.4, 0.25]}}})";

TEST(WallLoads, ABodyGainsTheMomentumAndTheSpinOfItsImpulses) {
  for_each_solver_and_preset([](const char* preset, const char* solver) {
    RunRequest request = loaded_tank(thrown_box, preset, solver);
    BodyState last;
    request.on_frame = [&](const Particles& particles, std::size_t) { last = particles.bodies[0]; };
    const RunRecord run = record_of(request);
    const double mass = 1500 * 0.3 * 0.2;
    const double inertia = mass * (0.3 * 0.3 + 0.2 * 0.2) / 12;
    EXPECT_NEAR(whole_impulse(run, "drag") / mass, last.velocity.x - 0.5, 1e-3);
    // Verlet's kicks, and so the body's weight, have acted for half a step less.
    const bool is_verlet = run.solver == "wcsph" && preset == std::string("accurate");
    const double time =
        run.simulated_time * (1 - (is_verlet ? 0.5 / static_cast<double>(run.steps) : 0));
    EXPECT_NEAR(whole_impulse(run, "lift") / mass, last.velocity.y + 9.81 * time, 1e-3);
    EXPECT_NEAR(whole_impulse(run, "turn") / inertia, last.spin.z - 6, 1e-2);
    EXPECT_LT(last.spin.z, 5.5);
  });
}

TEST(WallLoads, ARegionPicksOneWallAndATorqueTakesItsPoint) {
  const RunRecord run = record_of(loaded_tank(R"({"spacing": 0.025, "probes": {
      "all": {"kind": "force", "solid": "tank"},
      "left": {"kind": "force", "solid": "tank", "axis": "x", "region": {"low": -1, "high": [0, 1]}},
      "hinge": {"kind": "torque", "solid": "tank", "at": 0, "region": {"low": -1, "high": [0, 1]}},
      "tipping": {"kind": "torque", "solid": "tank", "at": 0},
      "level": {"kind": "torque", "solid": "tank"}}})",
                                              "accurate", "wcsph"));
  const double weight = water_weight * 0.25;
  EXPECT_NEAR(at_rest(run, "all") / weight, -1, 0.01);
  EXPECT_NEAR(at_rest(run, "left") / (water_weight * 0.125), -1, 0.02);
  EXPECT_NEAR(at_rest(run, "hinge") / (water_weight * 0.125 / 6), 1, 0.03);
  EXPECT_NEAR(at_rest(run, "tipping") / weight, -0.25, 0.003);
  EXPECT_NEAR(at_rest(run, "level") / weight, 0, 0.003);
  EXPECT_EQ(run.series.at("all")[0], run.series.at("all")[1]);
}

/// Each sensor must read the depth under the surface, within a share of the floor's pressure.
void expect_hydrostatic(const char* patch, const std::map<std::string, Vec3d>& sensors) {
  json file = json::parse(patch);
  for (const auto& [name, at] : sensors)
    file["probes"][name] = {{"kind", "pressure"}, {"at", {at.x, at.y, at.z}}};
  file["probes"]["surface"] = {{"kind", "level"}, {"at", {0.25, 0, 0.15}}};
  for (const auto& [preset, solver, limit] :
       {std::tuple("accurate", "wcsph", 0.04), std::tuple("published", "iisph", 0.12)}) {
    const RunRecord run = record_of(loaded_tank(file.dump(), preset, solver));
    for (const auto& [name, at] : sensors) {
      const double depth = std::max(at_rest(run, "surface") - at.y, 0.0);
      EXPECT_NEAR(at_rest(run, name) / water_weight, depth, depth > 0 ? limit * 0.5 : 0)
          << name << ", " << preset;
    }
  }
}

TEST(WallPressure, IsHydrostaticAtCornersAndEdgesAndZeroWhereDry) {
  expect_hydrostatic(R"({"spacing": 0.025, "tank": {"high": [0.8, 0.8]},
      "fluid": [{"block": {"low": 0, "high": [0.8, 0.5]}, "around": true}],
      "solids": {"step": {"box": {"low": [0.4, 0], "high": [0.6, 0.2]}}}})",
                     {{"floor", {0.2, 0, 0}},
                      {"side", {0, 0.25, 0}},
                      {"corner", {0, 0.003, 0}},
                      {"foot", {0.4, 0.012, 0}},
                      {"under-edge", {0.4, 0.19, 0}},
                      {"on-top", {0.42, 0.2, 0}},
                      {"dry", {0, 0.58, 0}}});
}

TEST(WallPressure, IsHydrostaticOnASlopeAndOnADisc) {
  expect_hydrostatic(R"({"spacing": 0.025, "tank": {"high": [1, 0.8]},
      "fluid": [{"block": {"low": 0, "high": [1, 0.5]}, "around": true}],
      "solids": {"disc": {"sphere": {"centre": [0.25, 0.25, 0], "radius": 0.125}},
                 "bank": {"cylinder": {"from": [1.3, -0.3, 0], "to": [0.8, 0.2, 0], "radius": 0.4}}}})",
                     {{"under-disc", {0.25, 0.125, 0}},
                      {"beside-disc", {0.375, 0.25, 0}},
                      {"slope", {0.8, 0.2, 0}}});
}

TEST(WallPressure, IsHydrostaticIn3DAndAcrossAPeriodicSide) {
  expect_hydrostatic(
      R"({"dim": 3, "periodic": ["z"], "tank": {"high": [0.5, 0.7, 0.3]},
      "fluid": [{"block": {"low": 0, "high": [0.5, 0.5, 0.3]}}]})",
      {{"floor", {0.25, 0, 0}}, {"side", {0, 0.2, 0.29}}, {"corner", {0.5, 0.01, 0.1}}});
}

TEST(WallPressure, TellsTheFacesOfAThinWallApart) {
  for (const char* preset : {"published", "accurate"}) {
    const RunRecord run = record_of(loaded_tank(R"({"spacing": 0.025, "tank": {"high": [0.7, 0.8]},
        "fluid": [{"block": {"low": 0, "high": [0.35, 0.5]}, "around": true},
                  {"block": {"low": [0.35, 0], "high": [0.7, 0.25]}, "around": true}],
        "solids": {"wall": {"role": "sheet", "triangles": [[0.35, -1, -1], [0.35, 3, 0], [0.35, -1, 1]]}},
        "probes": {"deep": {"kind": "pressure", "at": [0.349, 0.1]},
                   "shallow": {"kind": "pressure", "at": [0.351, 0.1]},
                   "dry": {"kind": "pressure", "at": [0.351, 0.35]}}})",
                                                preset));
    EXPECT_NEAR(at_rest(run, "deep") / water_weight, 0.4, 0.04) << preset;
    EXPECT_NEAR(at_rest(run, "shallow") / water_weight, 0.15, 0.04) << preset;
    EXPECT_EQ(at_rest(run, "dry"), 0) << preset;
  }
}

TEST(WallPressure, OnAMovingSolidGoesWithIt) {
  // Half a slow turn takes the sensor from the top of the disc to its bottom.
  const RunRecord run = record_of(loaded_tank(R"({"spacing": 0.025, "duration": 1.3, "samples": 26,
      "solids": {"disc": {"sphere": {"centre": [0.25, 0.25, 0], "radius": 0.125},
                          "motion": {"angular_velocity": [0, 0, 3.14159], "stop": 1}}},
      "probes": {"p": {"kind": "pressure", "at": [0.25, 0.375]},
                 "surface": {"kind": "level", "at": [0.25, 0]}}})",
                                              "accurate", "wcsph"));
  EXPECT_NEAR(mean(samples_from(run.series, "p", 1.05)) / water_weight,
              mean(samples_from(run.series, "surface", 1.05)) - 0.125, 0.02);
}

class LastCheckpoint final : public RunKeeper {
 public:
  std::optional<Snapshot> take_saved() override { return saved_; }
  bool is_due(double time, double /*dt*/) override { return !saved_ && time > 0.08; }
  void write(Snapshot& snapshot) override { saved_ = snapshot; }

 private:
  std::optional<Snapshot> saved_;
};

TEST(WallLoads, ChangeNoParticleAndGoOnFromACheckpoint) {
  for (const char* preset : {"published", "accurate"}) {
    RunRequest request = loaded_tank(thrown_box, preset);
    LastCheckpoint keeper;
    request.keeper = &keeper;
    RunRecord whole = record_of(request);
    RunRecord resumed = record_of(request);
    whole.seconds = resumed.seconds = {};
    EXPECT_TRUE(run_to_json(whole) == run_to_json(resumed)) << preset;
  }
  json bare = json::parse(thrown_box);
  bare.erase("no_slip");
  const std::string probed = record_of(loaded_tank(bare.dump(), "published")).state_hash;
  bare.erase("probes");
  EXPECT_EQ(record_of(loaded_tank(bare.dump(), "published")).state_hash, probed);
}

TEST(WallLoads, ThatCannotBeReadAreRefusedByName) {
  const auto error = [](const std::string& probe, const std::string& more = "") {
    return error_of([&] {
      record_of(loaded_tank(R"({"duration": 0.01, "probes": {"f": )" + probe + '}' + more + '}',
                            "published", "wcsph"));
    });
  };
  const std::string on_tank = R"({"kind": "force", "solid": "tank")";
  EXPECT_THAT(error(R"({"kind": "force"})"), HasSubstr("probes.f.solid"));
  EXPECT_THAT(error(R"({"kind": "force", "solid": "pier"})"), HasSubstr("tank"));
  EXPECT_THAT(error(on_tank + R"(, "axis": "z"})"), HasSubstr("must be x or y in 2D"));
  EXPECT_THAT(error(R"({"kind": "torque", "solid": "tank", "axis": "x"})"), HasSubstr("must be z"));
  EXPECT_THAT(error(on_tank + R"(, "region": {"low": 0.1, "high": 0.2}})"),
              HasSubstr("the probe f finds no wall particle of the tank in its region"));
  EXPECT_THAT(error(on_tank + '}', R"(, "walls": "penalty")"), HasSubstr("penalty walls"));
  EXPECT_THAT(error(on_tank + '}', R"(, "walls": "unweighted")"), HasSubstr("unweighted walls"));
  EXPECT_THAT(error(on_tank + '}', R"(, "solver": {"wcsph": {"cut_off": 0.1}})"),
              HasSubstr("fluid that sleeps"));
}

}  // namespace
}  // namespace sphbench::test
