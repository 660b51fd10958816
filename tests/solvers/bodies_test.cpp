#include <gmock/gmock.h>

#include <numbers>

#include "solvers/geometry/motion.hpp"
#include "solvers/schemes/solver_table.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/scenes.hpp"

namespace sphbench::test {
namespace {

Solid plate(const Vec3d& low, const Vec3d& high) {
  Solid solid = box_solid({low.x, low.y, -1}, {high.x, high.y, 1});
  solid.inset = true;
  return solid;
}

void run_until(Simulation& simulation, double time) {
  while (simulation.time() < time) simulation.step();
}

TEST(Motion, AddsUpItsParts) {
  Motion motion{{1, 0, 0}, {0, 0, 2}, {0, 3, 0}, {}, 4, {{1, {0, 0, 5}}, {3, {0, 0, 1}}}};
  EXPECT_EQ(displacement_at(motion, 0).shift, Vec3d{});
  EXPECT_LT(length(displacement_at(motion, 1).shift - Vec3d{1, 3, 5}), 1e-12);
  EXPECT_LT(length(displacement_at(motion, 2).shift - Vec3d{2, 0, 3}), 1e-12);
  motion.start = 1;
  motion.ramp = 2;
  motion.stop = 6;
  EXPECT_NEAR(displacement_at(motion, 1.001).turn.z, 0, 1e-8);
  EXPECT_NEAR(displacement_at(motion, 3 - 1e-9).turn.z, 2, 1e-8);
  EXPECT_NEAR(displacement_at(motion, 9).turn.z, 8, 1e-12);
}

TEST(Bodies, ExchangeMomentumWithTheFluidExactly) {
  Scene scene = tank_scene({10, 10, 1}, {1, 1, 0});
  scene.tank.reset();
  scene.gravity = {};
  scene.solids = {plate({-0.3, 0.3}, {-0.05, 0.6})};
  scene.solids[0].free = FreeBody{700, {1, 0, 0}};
  const BodySamples body = make_initial_state(scene).bodies[0];
  for (const SolverEntry& solver : solver_table()) {
    const auto simulation =
        start(scene, settings_for(std::string(solver.name)), find_backend("reference"));
    run_until(*simulation, 0.25);
    const Particles state = simulation->particles();
    const BodyState& now = state.bodies[0];
    Vec3d linear = body.mass * now.velocity;
    double angular = cross(now.centre, linear).z + body.inertia.z.z * now.spin.z;
    for (std::size_t i = 0; i < state.size(); ++i) {
      linear += scene.conventions.mass * state.velocity[i];
      angular += scene.conventions.mass * cross(state.position[i], state.velocity[i]).z;
    }
    EXPECT_LT(now.velocity.x, 0.7) << solver.name;
    EXPECT_LT(length(linear - Vec3d{body.mass, 0, 0}), 1e-9) << solver.name;
    EXPECT_NEAR(angular, -body.mass * body.centre.y, 1e-9) << solver.name;
  }
}

TEST(Bodies, APistonPushesWithoutCompressing) {
  Scene scene = tank_scene({16, 8, 1}, {16, 20, 0});
  scene.tank->low.x = -0.3;
  scene.solids = {plate({-0.2, -0.2}, {0, 1.2})};
  scene.solids[0].motion = Motion{{0.5, 0, 0}};
  scene.solids[0].motion->ramp = 0.2;
  for (const char* solver : {"pcisph", "iisph", "dfsph"}) {
    const auto simulation = start(scene, settings_for(solver));
    run_until(*simulation, 0.7);
    const Particles state = simulation->particles();
    const double face = 0.5 * (simulation->time() - 0.1);
    EXPECT_NEAR(state.bodies[0].centre.x, face - 0.1, 1e-9);
    EXPECT_GT(*std::min_element(state.position.x.begin(), state.position.x.end()),
              face - spacing / 2)
        << solver;
    EXPECT_LT(simulation->compression().mean, 0.0015) << solver;
  }
}

TEST(Bodies, FallBounceSlideAndStackWithoutFluid) {
  Scene scene = tank_scene({1, 1, 1}, {80, 30, 0});
  scene.flow_speed = 4;
  scene.solids = {plate({1, 0.5}, {1.4, 0.8}), plate({1.05, 1}, {1.35, 1.2}),
                  plate({2, 0}, {2.4, 0.2})};
  scene.solids[0].free = FreeBody{500, {}, {}, 0.3, 0.5};
  scene.solids[1].free = FreeBody{500, {}, {}, 0, 0.5};
  scene.solids[2].free = FreeBody{500, {2, 0, 0}, {}, 0, 0.5};
  const auto simulation = start(scene, settings_for("iisph"));
  run_until(*simulation, 0.2);
  EXPECT_NEAR(simulation->particles().bodies[0].velocity.y, -9.81 * simulation->time(), 1e-9);
  double rebound = 0;
  while (simulation->time() < 2) {
    simulation->step();
    rebound = std::max(rebound, simulation->particles().bodies[0].velocity.y);
  }
  const std::vector<BodyState> bodies = simulation->particles().bodies;
  EXPECT_NEAR(rebound, 0.3 * std::sqrt(2 * 9.81 * 0.52), 0.15);
  EXPECT_NEAR(bodies[0].centre.y, 0.15, spacing / 2);
  EXPECT_NEAR(bodies[1].centre.y, 0.4, spacing);
  EXPECT_NEAR(bodies[2].centre.x - 2.2, 2 * 2 / (2 * 0.5 * 9.81), 0.1);
  for (const BodyState& body : bodies) EXPECT_LT(length(body.velocity), 0.02);
}

TEST(Bodies, ATumblingOneKeepsItsAngularMomentum) {
  Scene scene = tank_scene({1, 1, 1}, {1, 1, 1});
  scene.tank.reset();
  scene.gravity = {};
  scene.solids = {box_solid({1, 1, 1}, {1.1, 1.2, 1.4})};
  scene.solids[0].free = FreeBody{500, {}, {1, 5, 1}};
  const Mat3d inertia = make_initial_state(scene).bodies[0].inertia;
  const BodyState body = after_steps(*start(scene, settings_for("iisph")), 200).bodies[0];
  EXPECT_GT(length(body.spin - Vec3d{1, 5, 1}), 0.5);
  EXPECT_LT(length(body.rotation * (inertia * (transposed(body.rotation) * body.spin)) -
                   inertia * Vec3d{1, 5, 1}),
            1e-9);
}

TEST(Bodies, GiveOneResultOnAnyNumberOfThreadsAndRefuseWallsWithoutBuoyancy) {
  Scene scene = tank_scene({70, 40, 1}, {70, 50, 0});
  scene.solids = {plate({1, 1.8}, {1.6, 2.2})};
  scene.solids[0].free = FreeBody{500};
  const auto after = [&](int threads) {
    return after_steps(*start(scene, settings_for("dfsph"), find_backend("auto"), threads), 10);
  };
  EXPECT_EQ(after(1).position.y, after(3).position.y);
  scene.walls = WallModel::unweighted;
  EXPECT_THAT(error_of([&] { after(1); }), HasSubstr("a free body needs weighted"));
}

}  // namespace
}  // namespace sphbench::test
