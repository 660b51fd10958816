// No particle passes a wall of one layer. Each scene leaks with the barrier off.

#include <gtest/gtest.h>

#include "kernels/base/random.hpp"
#include "solvers/geometry/mesh_shape.hpp"
#include "solvers/geometry/sweep.hpp"
#include "solvers/schemes/solver_table.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/scenes.hpp"

namespace sphbench::test {
namespace {

struct Outcome {
  std::size_t escaped = 0;
  double corrections = 0;
  Particles end;
};

Outcome run_until(Scene scene, const SolverSettings& settings, double time, bool barrier = true) {
  scene.wall_barrier = barrier;
  const auto simulation = start(scene, settings);
  Outcome outcome;
  while (simulation->time() < time && outcome.escaped == 0) {
    simulation->step();
    outcome.escaped = simulation->count_escaped();
  }
  outcome.corrections = simulation->figures()["position-corrections"];
  outcome.end = simulation->particles();
  return outcome;
}

/// Lone drops around the origin that fly apart at a third of the sound speed: four straight at
/// corners, and the others anywhere.
Scene spray(int dim, std::uint64_t seed) {
  Scene scene;
  scene.conventions = Conventions::for_spacing(spacing, dim);
  scene.gravity = {};
  Random random(seed);
  ParticleSet& drops = scene.particle_sets.emplace_back();
  for (int k = 0; k < 24; ++k) {
    const Vec3d corner{k % 2 == 0 ? 1.0 : -1.0, k / 2 == 0 ? 1.0 : -1.0, dim == 3 ? 1.0 : 0.0};
    const Vec3d way = k < 4 ? corner : random.vector(dim);
    drops.position.push_back((0.1 + 0.012 * k) / length(way) * way);
    drops.velocity.push_back(scene.nominal_sound_speed() / 3 / length(way) * way);
  }
  return scene;
}

Solid container(Solid solid) {
  solid.role = SolidRole::container;
  return solid;
}

TEST(WallBarrier, HoldsLoneDropsInATankUnderEverySolver) {
  for (const int dim : {2, 3}) {
    Scene scene = spray(dim, 1);
    const double z = dim == 3 ? 0.5 : 0;
    scene.tank = Box{{-0.5, -0.5, -z}, {0.5, 0.5, z}};
    for (const SolverCapabilities& solver : solver_capabilities)
      EXPECT_EQ(run_until(scene, settings_for(std::string(solver.name)), 0.3).escaped, 0);
    if (dim == 2) continue;
    // Tait's steep pressure stops most such drops by itself, and the gas equation's does not.
    SolverSettings gas = settings_for("wcsph");
    gas.state_equation = StateEquation::gas;
    const Outcome held = run_until(scene, gas, 0.3);
    EXPECT_EQ(held.escaped, 0);
    EXPECT_GT(held.corrections, 0);
    EXPECT_GT(run_until(scene, gas, 0.3, false).escaped, 0);
  }
}

TEST(WallBarrier, HoldsLoneDropsInAnUnevenlySampledMeshThatMayMove) {
  for (const bool moves : {false, true}) {
    Scene scene = spray(3, 2);
    scene.solids = {container(solid_sphere("ball", {}, 0.5))};
    scene.solids[0].dense_regions = {Box{{0.3, -0.2, -0.2}, {1, 0.2, 0.2}}};
    if (moves) scene.solids[0].motion = Motion{{0.3, 0, 0}, {0, 0, 2}};
    const Outcome outcome = run_until(scene, settings_for("wcsph"), 0.2);
    EXPECT_GT(outcome.corrections, 0);
    const Vec3d centre = moves ? outcome.end.bodies[0].centre : Vec3d{};
    for (std::size_t i = 0; i < outcome.end.size(); ++i)
      EXPECT_LT(length(outcome.end.position[i] - centre), 0.5 + 0.7 * spacing);
  }
}

TEST(WallBarrier, ASheetHoldsFromBothSidesAndAcrossAPeriodicSide) {
  Scene scene = tank_scene({1, 1, 1}, {8, 16, 8});
  scene.gravity = {};
  scene.flow_speed = 1;
  scene.periodic = {true, false, true};
  scene.blocks.clear();
  ParticleSet& drops = scene.particle_sets.emplace_back();
  for (int k = 0; k < 8; ++k) {
    const double side = k % 2 == 0 ? 1 : -1;
    drops.position.push_back({0.05 * k + 0.04, 0.4 + side * 0.2, 0.39 - 0.047 * k});
    drops.velocity.push_back({1, -side * 9, 1});
  }
  const Vec3d a{-1, 0.4, -1}, b{2, 0.4, -1}, c{2, 0.4, 2}, d{-1, 0.4, 2};
  scene.solids = {Solid{"sheet", {{a, b, c}, {a, c, d}}}};
  scene.solids[0].role = SolidRole::sheet;
  const auto crossed = [&](bool barrier) {
    const Particles end = run_until(scene, settings_for("wcsph"), 0.035, barrier).end;
    int count = 0;
    for (std::size_t i = 0; i < end.size(); ++i)
      count += (end.position.y[i] > 0.4) != (drops.position[i].y > 0.4) ? 1 : 0;
    return count;
  };
  EXPECT_EQ(crossed(true), 0);
  EXPECT_GT(crossed(false), 0);
}

TEST(WallBarrier, HoldsAPillarTenTimesAsHighAsWideThatBounces) {
  Scene scene = tank_scene({5, 50, 5}, {5, 75, 5});
  scene.viscosity = {};
  SolverSettings settings = settings_for("iisph");
  EXPECT_EQ(run_until(scene, settings, 0.4).escaped, 0);
  // Too long a step throws its foot at the walls, until the run is stopped for that.
  settings.fixed_dt = 0.0083;
  settings.min_iterations = settings.max_iterations = 15;
  EXPECT_THAT(error_of<BlowUp>([&] { run_until(scene, settings, 2); }), HasSubstr("too long"));
  EXPECT_GT(run_until(scene, settings, 2, false).escaped, 0);
}

TEST(WallBarrier, AFreeBodyGetsTheMomentumThatItTakes) {
  Scene scene = spray(3, 3);
  scene.particle_sets[0] = {"", {{0.013, 0.3, 0.021}}, {{0, -30, 0}}};
  scene.solids = {box_solid({-0.15, -0.15, -0.15}, {0.15, 0.15, 0.15})};
  scene.solids[0].role = SolidRole::obstacle;
  scene.solids[0].free = FreeBody{600};
  const Outcome outcome = run_until(scene, settings_for("wcsph"), 0.012);
  ASSERT_GT(outcome.corrections, 0);
  const double body_mass = 600 * 0.027 / scene.conventions.mass;
  const Vec3d momentum = outcome.end.velocity[0] + body_mass * outcome.end.bodies[0].velocity;
  EXPECT_LT(length(momentum - Vec3d{0, -30, 0}), 1e-3);
}

TEST(WallBarrier, TheLoadOnAWallIncludesWhatTheBarrierTook) {
  Scene scene = spray(3, 3);
  scene.particle_sets[0] = {"", {{0.013, 0, 0.021}}, {{0, -30, 0}}};
  scene.tank = Box{{-0.2, -0.2, -0.2}, {0.2, 2, 0.2}};
  scene.records_loads = true;
  const Outcome outcome = run_until(scene, settings_for("wcsph"), 0.012);
  ASSERT_GT(outcome.corrections, 0);
  double impulse = 0;
  for (const double part : outcome.end.walls->impulse.y) impulse += part;
  EXPECT_NEAR(impulse / scene.conventions.mass + outcome.end.velocity.y[0], -30, 1e-3);
}

TEST(WallBarrier, ChangesNoBitOfARunThatNeverTouchesIt) {
  Scene scene = tank_scene({8, 10, 1}, {20, 14, 0});
  for (const bool has_solid : {false, true}) {
    if (has_solid) scene.solids = {box_solid({0.6, -1, -1}, {0.75, 0.15, 1})};
    const Outcome with = run_until(scene, settings_for("iisph"), 0.25);
    EXPECT_EQ(with.corrections, 0);
    EXPECT_EQ(with.end.position.x,
              run_until(scene, settings_for("iisph"), 0.25, false).end.position.x);
  }
}

TEST(Sweep, NeverLeavesAnyTetrahedronHoweverThin) {
  Random random(1);
  int deflected = 0;
  for (int trial = 0; trial < 60; ++trial) {
    const double thinness = trial % 2 == 0 ? 1 : 0.05;
    std::array<Vec3d, 4> p;
    for (Vec3d& corner : p) corner = each_times(random.vector(3), Vec3d{1, thinness, 1});
    const std::vector<Triangle> faces{
        {p[0], p[1], p[2]}, {p[0], p[1], p[3]}, {p[0], p[2], p[3]}, {p[1], p[2], p[3]}};
    const NearestPoint surface(faces);
    const Interior inside(faces);
    Vec3d x = 0.25 * (p[0] + p[1] + p[2] + p[3]);
    for (std::size_t move = 0; move < 12; ++move) {
      // Half of the moves aim through a corner.
      const Vec3d to = move % 2 == 0 ? x + 0.2 * random.vector(3) : x + 1.5 * (p[move / 2 % 4] - x);
      const std::optional<Deflection> deflection = sweep(surface, 0.02, x, to);
      x = deflection ? deflection->end : to;
      deflected += deflection ? 1 : 0;
      ASSERT_TRUE(inside.contains(x)) << trial << ' ' << move;
    }
  }
  EXPECT_GT(deflected, 300);
}

TEST(Sweep, SlidesAlongAFaceAndLeavesAFreeMoveAlone) {
  const NearestPoint floor({{Vec3d{-9, 0, -9}, Vec3d{9, 0, -9}, Vec3d{0, 0, 9}}});
  const std::optional<Deflection> slide = sweep(floor, 0.1, {0, 0.3, 0}, {1, -0.7, 0});
  ASSERT_TRUE(slide);
  EXPECT_LT(length(slide->end - Vec3d{1, 0.1, 0}), 1e-9);
  EXPECT_LT(length(slide->normal - Vec3d{0, 1, 0}), 1e-9);
  EXPECT_FALSE(sweep(floor, 0.1, {0, 0.11, 0}, {1, 0.11, 0}));
}

}  // namespace
}  // namespace sphbench::test
