// The judges of Poiseuille, Couette, Taylor-Green, the cavity and the standing wave.

#include <gmock/gmock.h>

#include <numbers>

#include "kernels/base/random.hpp"
#include "solvers/setup/initial_state.hpp"
#include "solvers/stepping/simulation.hpp"
#include "tests/scenes/edited_scene.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/program.hpp"
#include "tests/support/property.hpp"
#include "verification/judges/flows/channel_flow.hpp"

namespace sphbench::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

void add_flow_sample(const BuiltinScene& file, const Scene& scene, const Particles& particles,
                     RunRecord& run) {
  double energy = 0;
  for (std::size_t i = 0; i < particles.size(); ++i)
    energy += dot(particles.velocity[i], particles.velocity[i]);
  run.series["kinetic_energy"].push_back(energy / 2 / static_cast<double>(particles.size()));
  run.series["time"].push_back(particles.time);
  for (const auto& [name, value] : file.measure(scene, particles))
    run.series[name].push_back(value);
}

using MadeUpFlow = std::function<Vec3d(const Vec3d& x, const Vec3d& first_velocity, double time)>;

/// Judges particles that stay in place, and take their velocities from `flow`.
RunRecord judged_flow(const BuiltinScene& file, const Scene& scene, const std::string& solver,
                      const MadeUpFlow& flow, int samples) {
  const InitialState initial = make_initial_state(scene);
  Particles particles{initial.position, initial.velocity, {}, {}};
  RunRecord run;
  run.solver = solver;
  for (int k = 0; k <= samples; ++k) {
    particles.time = scene.duration * k / samples;
    for (std::size_t i = 0; i < particles.size(); ++i)
      particles.velocity.set(i, flow(initial.position[i], initial.velocity[i], particles.time));
    add_flow_sample(file, scene, particles, run);
  }
  file.judge(scene, run);
  return run;
}

/// Simulates the scene with a fault of which its judge knows nothing.
std::vector<std::string> failures_with(const BuiltinScene& file, double particles,
                                       const std::function<void(Scene&)>& fault) {
  const Scene scene = file.with_particles(particles);
  Scene faulty = scene;
  fault(faulty);
  const auto simulation = Simulation::create(faulty, make_initial_state(faulty),
                                             file.settings_for("wcsph"), find_backend("auto"), 1);
  RunRecord run;
  run.solver = "wcsph";
  simulation->stop_at(scene.duration);
  for (int k = 0; k <= 100; ++k) {
    while (simulation->time() < 0.9999 * scene.duration * k / 100) simulation->step();
    add_flow_sample(file, scene, simulation->particles(), run);
  }
  file.judge(scene, run);
  for (const Check& check : run.checks) EXPECT_FALSE(std::isnan(check.value)) << check.name;
  return failed(run.checks);
}

void without_fault(Scene& /*scene*/) {}

TEST(PlantedFlowFault, AChannelFailsWithATenthMoreViscosityOrWallsThatSlip) {
  for (const char* name : {"poiseuille", "couette"}) {
    SCOPED_TRACE(name);
    const BuiltinScene file =
        copy_of_scene(name, R"({"duration": 8, "fluid": [{"cells": {"size": [0.2, 1]}}]})");
    EXPECT_THAT(failures_with(file, 180, without_fault), IsEmpty());
    EXPECT_THAT(failures_with(file, 180, [](Scene& s) { s.viscosity.coefficient *= 1.1; }),
                ElementsAre("profile"));
    EXPECT_THAT(failures_with(file, 180, [](Scene& s) { s.no_slip = false; }),
                ElementsAre("profile"));
  }
}

TEST(PlantedFlowFault, TheVorticesFailWithATenthMoreViscosity) {
  EXPECT_THAT(failures_with(find_scene("taylor-green"), 2500,
                            [](Scene& s) { s.viscosity.coefficient *= 1.1; }),
              ElementsAre("kinetic-energy"));
}

TEST(PlantedFlowFault, TheCavityFailsAtHalfItsReynoldsNumber) {
  const BuiltinScene& cavity = find_scene("lid-driven-cavity");
  EXPECT_THAT(failures_with(cavity, 1024, without_fault), IsEmpty());
  EXPECT_THAT(failures_with(cavity, 1024, [](Scene& s) { s.viscosity.coefficient *= 2; }),
              ElementsAre("centre-line-u", "centre-line-v"));
}

TEST(PlantedFlowFault, TheWaveFailsInThickFluidUnderStrongGravity) {
  EXPECT_THAT(failures_with(find_scene("standing-wave"), 1250,
                            [](Scene& s) {
                              s.gravity.y *= 1.1;
                              s.viscosity.coefficient *= 20;
                            }),
              ElementsAre("period", "amplitude"));
}

TEST(TextbookFlows, TheChannelsSeriesSolveTheDiffusionEquation) {
  Scene scene = find_scene("poiseuille").with_particles(100, 3);
  Random random(1);
  scene.tank->high.y = 0.5;
  for (Vec3d* v : {&scene.gravity, &scene.sliding_walls[2], &scene.sliding_walls[3]})
    *v = each_times(random.vector(3), Vec3d{1, 0, 1});
  constexpr std::size_t cells = 40;
  const double dt = 0.2 * std::pow(0.5 / cells, 2) / 0.01;
  std::vector<Vec3d> u(cells + 1);
  u.front() = scene.sliding_walls[2];
  u.back() = scene.sliding_walls[3];
  const ChannelFlow exact(scene);
  for (int step = 1; step <= 2000; ++step) {
    const std::vector<Vec3d> old = u;
    for (std::size_t k = 1; k < cells; ++k)
      u[k] += 0.2 * (old[k - 1] + old[k + 1] - 2.0 * old[k]) + dt * scene.gravity;
    for (std::size_t k = 0; k <= cells && step % 250 == 0; ++k)
      ASSERT_LT(length(u[k] - exact.velocity(static_cast<double>(k) / cells, step * dt)), 1e-3);
  }
  EXPECT_NEAR(ChannelFlow(find_scene("poiseuille").with_particles(360)).top_velocity().x, 1, 1e-12);
}

TEST(TextbookFlows, AChannelsLimitFollowsTheKindOfSolver) {
  const BuiltinScene& file = find_scene("couette");
  const Scene scene = file.with_particles(100);
  const ChannelFlow exact(scene);
  const MadeUpFlow fast = [&](const Vec3d& x, const Vec3d& /*first*/, double time) {
    return exact.velocity(x.y, time) + Vec3d{0.015, 0, 0};
  };
  EXPECT_THAT(failed(judged_flow(file, scene, "wcsph", fast, 10).checks), ElementsAre("profile"));
  RunRecord run = judged_flow(file, scene, "dfsph", fast, 10);
  EXPECT_THAT(failed(run.checks), IsEmpty());
  EXPECT_NEAR(run.measurements.at("theory-error"), 0.015, 1e-9);

  for (auto& column : run.series) column.second.pop_back();
  run.checks.clear();
  file.judge(scene, run);
  EXPECT_THAT(failed(run.checks), ElementsAre("profile")) << "it stopped early";
}

TEST(TextbookFlows, TheVorticesAreJudgedByTheFilesOwnNumbers) {
  const BuiltinScene file = copy_of_scene("taylor-green", R"({"size": {"length": 2},
      "flow_speed": 3, "viscosity": {"coefficient": 0.02}, "tank": {"low": [1, 5], "high": [3, 7]},
      "fluid": [{"cells": {"size": [2, 2], "at": [1, 5]}}]})");
  const MadeUpFlow slow = [](const Vec3d& /*x*/, const Vec3d& first, double time) {
    const double decay = std::exp(-0.04 * std::pow(std::numbers::pi, 2) * time);
    return time == 0 ? first : decay * (0.96 * first + Vec3d{0.09 / std::numbers::sqrt2, 0, 0});
  };
  const auto judged = [&](double across, const char* solver) {
    return judged_flow(file, file.with_spacing(2 / across), solver, slow, 1);
  };
  const RunRecord run = judged(50, "wcsph");
  EXPECT_NEAR(run.series.at("kinetic_energy")[0], 9.0 / 4, 1e-9);
  EXPECT_NEAR(run.measurements.at("energy-over-exact"), 0.96 * 0.96 + 0.03 * 0.03, 1e-9);
  EXPECT_NEAR(run.measurements.at("theory-error"), 0.05, 1e-9);
  EXPECT_DOUBLE_EQ(run.checks.at(0).limit, 0.1);
  EXPECT_DOUBLE_EQ(judged(100, "wcsph").checks.at(0).limit, 0.03);
  EXPECT_DOUBLE_EQ(judged(50, "iisph").checks.at(0).limit, 0.15);
  EXPECT_DOUBLE_EQ(judged(110, "iisph").checks.at(0).limit, 0.06);
}

TEST(TextbookFlows, TheCavityIsReadWithoutBiasUnderItsLid) {
  const BuiltinScene& cavity = find_scene("lid-driven-cavity");
  const MadeUpFlow curved = [](const Vec3d& x, const Vec3d& /*first*/, double time) {
    return time / 12 * Vec3d{x.y * x.y + x.x - 0.5, x.x * x.x, 0};
  };
  const RunRecord run = judged_flow(cavity, cavity.with_particles(900), "iisph", curved, 4);
  // The last quarter holds the samples at 9 and 12 s.
  EXPECT_NEAR(run.charts.at(0).lines[0].y.back(), 0.875 * 0.9766 * 0.9766, 1e-9);
  EXPECT_NEAR(run.charts.at(1).lines[0].y.front(), 0.875 * 0.0625 * 0.0625, 1e-9);
  EXPECT_EQ(run.checks.at(0).limit, 0.04);

  const BuiltinScene& fast = cavity.find_case("re-1000");
  const RunRecord wrong = judged_flow(fast, fast.with_particles(100), "wcsph", curved, 1);
  EXPECT_EQ(wrong.checks.at(0).limit, 0.05);
  EXPECT_THAT(failed(wrong.checks), ElementsAre("centre-line-u", "centre-line-v"));
}

TEST(TextbookFlows, AWavesPeriodAndDampingAreFoundUnderNoise) {
  const BuiltinScene file = copy_of_scene("standing-wave", R"({"gravity": [0, -4],
      "fluid": [{"cells": {"size": [2, 0.5]}}]})");
  const Scene scene = file.with_particles(100);
  const double k = std::numbers::pi / 2;
  const double frequency = std::sqrt(4 * k * std::tanh(k / 2));
  const auto judged = [&](const char* solver, double viscosity, double slowing) {
    Random random(1);
    const MadeUpFlow wave = [&](const Vec3d& /*x*/, const Vec3d& first, double time) {
      return std::exp(-2 * viscosity * k * k * time) * std::cos(frequency * time / slowing) *
                 first +
             (time > 0 ? 0.005 : 0) * random.vector(2);
    };
    return judged_flow(file, scene, solver, wave, 200);
  };
  const RunRecord right = judged("wcsph", 1e-4, 1);
  EXPECT_THAT(failed(right.checks), IsEmpty());
  EXPECT_LT(right.measurements.at("theory-error"), 0.005);
  EXPECT_THAT(failed(judged("wcsph", 1e-4, 1.025).checks), ElementsAre("period"));
  EXPECT_THAT(failed(judged("wcsph", 2.2e-3, 1).checks), ElementsAre("amplitude"));
  const RunRecord damped = judged("iisph", 0.01, 1);
  EXPECT_THAT(failed(damped.checks), ElementsAre("amplitude"));
  EXPECT_NEAR(damped.measurements.at("effective-viscosity"), 0.01, 2e-4);
}

TEST(TextbookFlows, TheWaveStartsWithoutDivergenceOrFlowThroughAWall) {
  const Scene scene = find_scene("standing-wave").with_particles(1250);
  const VectorField<double> v = make_initial_state(scene).velocity;
  const double rising =
      0.025 * std::sqrt(9.81 * std::numbers::pi * std::tanh(std::numbers::pi / 2));
  EXPECT_NEAR(1.5 * v[1200].y - 0.5 * v[1150].y, rising, 0.003 * rising);
  for (std::size_t i = 51; i < 1199; i += 50) {
    EXPECT_NEAR(v[i + 1].x - v[i - 1].x + v[i + 50].y - v[i - 50].y, 0, 1e-3 * rising);
    EXPECT_NEAR(1.5 * v[i + 48].x - 0.5 * v[i + 47].x, 0, 1e-3 * rising);
  }
  EXPECT_NEAR(1.5 * v[0].y - 0.5 * v[50].y, 0, 1e-3 * rising);
}

TEST(TextbookFlows, EachFillsItsTankAtAnySpacing) {
  const std::vector<std::pair<const char*, int>> scenes{
      {"poiseuille", 2},        {"poiseuille", 3},    {"couette", 3},      {"taylor-green", 2},
      {"lid-driven-cavity", 2}, {"standing-wave", 2}, {"standing-wave", 3}};
  expect_property([&] {
    const auto [name, dim] = *rc::gen::elementOf(scenes);
    const Scene scene = find_scene(name).with_spacing(1e-3 * *rc::gen::inRange(60, 500), dim);
    const InitialState initial = make_initial_state(scene);
    const Vec3d size = scene.tank->size();
    const double room = size.x * size.y * (dim == 3 ? size.z : 1);
    const double fluid =
        static_cast<double>(initial.position.size()) * scene.conventions.cell_volume();
    RC_ASSERT(std::abs(room / fluid - (scene.name == "standing-wave" ? 1.5 : 1)) < 1e-9);
    RC_ASSERT(initial.warnings == scene.warnings);
    RC_ASSERT(scene.periodic[2] == (dim == 3));
  });
}

TEST(TextbookFlows, WhatCannotBeJudgedIsRefused) {
  // clang-format off
  for (const auto& [name, patch, need] : std::vector<std::array<const char*, 3>>{
      {"poiseuille", R"({"solids": {"pier": {"sphere": {"centre": 0.2, "radius": 0.1}}}})", "a tank without solids"},
      {"poiseuille", R"({"heat": {"diffusion": 1}})", "one liquid"},
      {"poiseuille", R"({"fluid": [{"cells": {"size": 1, "round": true}}]})", "one rectangular block"},
      {"poiseuille", R"({"fluid": [{"cells": {"size": 1}, "velocity": [1, 0]}]})", "fluid without a velocity"},
      {"poiseuille", R"({"snap_tank": [2, 1]})", "fluid that covers the tank's floor"},
      {"poiseuille", R"({"snap_tank": [1, 2]})", "a full tank"},
      {"poiseuille", R"({"periodic": ["x", "y"]})", "a tank that is periodic along x, and not"},
      {"poiseuille", R"({"no_slip": false})", "no_slip and a viscosity"},
      {"couette", R"({"viscosity": null})", "no_slip and a viscosity"},
      {"couette", R"({"sliding_walls": null})", "gravity along the channel, or"},
      {"taylor-green", R"({"fluid": [{"cells": {"size": [2, 1]}}]})", "a full, square tank"},
      {"taylor-green", R"({"periodic": ["x"]})", "a tank that is periodic along x and y"},
      {"taylor-green", R"({"gravity": null})", "a gravity of 0"},
      {"lid-driven-cavity", R"({"periodic": ["x"]})", "a full, square tank in 2D"},
      {"lid-driven-cavity", R"({"sliding_walls": {"-y": [1, 0]}})", "the wall +y to slide"},
      {"lid-driven-cavity", R"({"viscosity": {"coefficient": 0.005}})", "a Reynolds number of 100 or 1000"},
      {"standing-wave", R"({"no_slip": true})", "walls that slip"},
      {"standing-wave", R"({"gravity": [1, -9]})", "gravity along -y"},
      {"standing-wave", R"({"snap_tank": 1})", "room for the wave"}}) {
    // clang-format on
    const BuiltinScene file = copy_of_scene(name, patch);
    EXPECT_THAT(error_of([&] { file.with_particles(400); }),
                HasSubstr(std::string("mine: its judge needs ") + need));
  }
}

TEST_F(Program, OnlyTheFullTierRunsACaseThatBelongsToIt) {
  json file = json::parse(R"({"sphbench_scene": 1, "dim": 2, "spacing": 0.1, "duration": 0.01,
      "fluid": [{"block": {"low": 0, "high": 0.3}}], "solvers": ["iisph"],
      "cases": [{"name": "short"}, {"name": "long", "full_only": true}]})");
  const std::string verify = "verify --scene @s.json --only scenes --threads 1 --quiet --out @o";
  write("s.json", file.dump());
  ASSERT_EQ(sphbench(verify), 0) << err;
  EXPECT_EQ(results()["runs"].size(), 1);
  ASSERT_EQ(sphbench(verify + " --tier full"), 0) << err;
  EXPECT_EQ(results()["runs"].size(), 2);
  file["full_only"] = true;
  write("s.json", file.dump());
  EXPECT_EQ(sphbench(verify), 2);
  EXPECT_THAT(err, HasSubstr("needs --tier full"));
}

}  // namespace
}  // namespace sphbench::test
