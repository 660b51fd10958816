// What must hold under every solver.

#include <algorithm>
#include <numeric>
#include <random>

#include "kernels/base/random.hpp"
#include "solvers/schemes/solver_table.hpp"
#include "tests/support/backends.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/scenes.hpp"

namespace sphbench::test {
namespace {

bool identical(const Particles& a, const Particles& b) {
  const auto same = [](const VectorField<double>& u, const VectorField<double>& v) {
    return u.x == v.x && u.y == v.y && u.z == v.z;
  };
  return same(a.position, b.position) && same(a.velocity, b.velocity) && a.density == b.density &&
         a.pressure == b.pressure;
}

/// Water thrown at the floor, so that every pass has work from the first step.
Scene splash(Vec3<std::size_t> water, Vec3d tank) {
  Scene scene = tank_scene(water, tank);
  scene.blocks[0].velocity = {0.3, -1, 0};
  scene.cohesion = 0.01;
  return scene;
}

class EachSolver : public testing::TestWithParam<std::string> {
 protected:
  static SolverSettings settings() { return settings_for(GetParam()); }

  static Particles step_pair(const Backend& backend, double distance, int steps) {
    Scene scene = splash({1, 1, 1}, {1, 1, 1});
    InitialState initial;
    initial.position.push_back({});
    if (distance >= 0) initial.position.push_back({distance, 0, 0});
    initial.velocity = VectorField<double>(initial.position.size());
    SolverSettings fixed = settings();
    fixed.fixed_dt = 1e-4;
    return after_steps(*Simulation::create(scene, initial, fixed, backend, 1), steps);
  }
};

TEST_P(EachSolver, ALoneParticleFallsFreelyAtZeroPressure) {
  for (const Backend& backend : available_backends()) {
    const Particles alone = step_pair(backend, -1, 10);
    EXPECT_NEAR(alone.velocity.y[0], -9.81e-3, 1e-8) << backend.name;
    EXPECT_NEAR(alone.position.y[0], -9.81e-8 * 55, 1e-11) << backend.name;
    EXPECT_EQ(alone.pressure[0], 0);
  }
}

TEST_P(EachSolver, TwoAtOnePointOrJustInsideTheSupportStayCalm) {
  for (const Backend& backend : available_backends()) {
    for (const double distance : {0.0, 1e-12, 2 * spacing * (1 - 1e-6)}) {
      EXPECT_NEAR(max_speed(step_pair(backend, distance, 10)), 9.81e-3, 1e-5)
          << backend.name << ' ' << distance;
    }
  }
}

TEST_P(EachSolver, FlatScenesStayExactlyInTheirPlane) {
  for (const Backend& backend : available_backends()) {
    const auto simulation = start(splash({12, 12, 1}, {20, 20, 0}), settings(), backend);
    const Particles after = after_steps(*simulation, 20);
    EXPECT_THAT(after.position.z, testing::Each(0)) << backend.name;
    EXPECT_EQ(simulation->count_escaped(), 0) << backend.name;
  }
}

TEST_P(EachSolver, AWiderSupportStartsAtRestAndStaysCalm) {
  Scene scene = tank_scene({6, 8, 6}, {6, 10, 6});
  scene.conventions.support = 2.6 * spacing;
  scene.conventions.mass *= 0.99;
  SolverSettings chosen = settings();
  if (find_solver(GetParam()).projects) chosen.pressure_solve = PressureSolve::accelerated;
  const auto simulation = start(scene, chosen);
  EXPECT_EQ(simulation->compression().max, 0);
  while (simulation->time() < 0.25) simulation->step();
  EXPECT_LT(max_speed(simulation->particles()), scene.flow_speed / 2);
}

TEST_P(EachSolver, NoParticlesIsNoError) {
  const auto simulation = start(tank_scene({0, 1, 1}, {4, 4, 4}), settings());
  EXPECT_EQ(after_steps(*simulation, 2).size(), 0);
  EXPECT_GT(simulation->time(), 0);
}

TEST_P(EachSolver, AnyThreadCountGivesTheSameBits) {
  // Several tiles, and several blocks of the element-wise loops.
  const Scene scene = splash({100, 45, 1}, {110, 50, 0});
  SolverSettings chosen = settings();
  if (GetParam() == "dfsph") chosen.pressure_solve = PressureSolve::accelerated;
  for (const Backend& backend : available_backends()) {
    const Particles expected = after_steps(*start(scene, chosen, backend, 1), 2);
    for (const int threads : {1, 2, 3, 8}) {
      EXPECT_TRUE(identical(after_steps(*start(scene, chosen, backend, threads), 2), expected))
          << backend.name << " on " << threads;
    }
  }
}

TEST_P(EachSolver, AnotherSolverBeforeItChangesNothing) {
  const Scene scene = splash({5, 5, 5}, {8, 8, 5});
  const Particles alone = after_steps(*start(scene, settings()), 5);
  for (const std::string& other : names_of(solver_table())) {
    const Particles before = after_steps(*start(scene, settings_for(other)), 5);
    EXPECT_EQ(identical(before, alone), other == GetParam());
    EXPECT_TRUE(identical(after_steps(*start(scene, settings()), 5), alone)) << other;
  }
}

TEST_P(EachSolver, ShuffledParticlesKeepTheirIdsAndTheirStep) {
  const Scene scene = splash({7, 7, 7}, {9, 9, 7});
  InitialState initial = make_initial_state(scene);
  Random random(2);
  for (std::size_t i = 0; i < initial.position.size(); ++i) {
    initial.position.write().add(i, 0.02 * spacing * random.vector(3));
  }
  std::vector<std::size_t> source(initial.position.size());
  std::iota(source.begin(), source.end(), 0);
  std::shuffle(source.begin(), source.end(), std::mt19937(1));
  InitialState shuffled = initial;
  for (std::size_t i = 0; i < source.size(); ++i) {
    shuffled.position.set(i, initial.position[source[i]]);
  }

  for (const Backend& backend : available_backends()) {
    const Particles a = after_steps(*Simulation::create(scene, initial, settings(), backend, 1), 1);
    const Particles b =
        after_steps(*Simulation::create(scene, shuffled, settings(), backend, 1), 1);
    for (std::size_t i = 0; i < source.size(); ++i) {
      ASSERT_LT(length(b.position[i] - a.position[source[i]]), 1e-5 * spacing) << backend.name;
      ASSERT_NEAR(b.density[i], a.density[source[i]], 1e-2) << backend.name;
    }
  }
}

TEST_P(EachSolver, ABlockFiredAtAFaceOrACornerStaysInside) {
  for (const double speed : {1.0, 5.0, 10.0}) {
    for (const Vec3d& direction : {Vec3d{0, -1, 0}, Vec3d{-1, -1, -1} / std::sqrt(3.0)}) {
      Scene scene = tank_scene({3, 3, 3}, {7, 7, 7});
      scene.blocks[0].first += Vec3d{spacing, spacing, spacing};
      scene.blocks[0].velocity = speed * direction;
      scene.flow_speed = std::max(speed, 2.0);
      const auto simulation = start(scene, settings());
      while (simulation->time() < 6 * spacing / speed) {
        simulation->step();
        ASSERT_EQ(simulation->count_escaped(), 0)
            << speed << " m/s at step " << simulation->steps();
      }
      const Particles after = simulation->particles();
      EXPECT_GT(*std::max_element(after.velocity.y.begin(), after.velocity.y.end()), 0) << "it hit";
    }
  }
}

TEST_P(EachSolver, TenTimesTheStableStepBlowsUpByName) {
  const Scene scene = tank_scene({15, 30, 1}, {40, 40, 0});
  SolverSettings reckless = settings();
  // The adaptive steps of the iterative solvers are about half their stable ones.
  reckless.fixed_dt = (GetParam() == "wcsph" ? 10 : 20) * start(scene, settings())->step().dt;
  EXPECT_THAT(error_of<BlowUp>([&] { after_steps(*start(scene, reckless), 200); }),
              testing::ContainsRegex("blew up at step [0-9]+ .*time step"));
}

TEST_P(EachSolver, AStepThatHitsTheIterationCapSaysSo) {
  const Scene scene = splash({8, 8, 1}, {10, 10, 0});
  SolverSettings tight = settings();
  tight.eta = GetParam() == "wcsph" ? 0.01 : 1e-4;
  EXPECT_FALSE(start(scene, tight)->step().convergence.capped);
  tight.max_iterations = 3;
  EXPECT_EQ(start(scene, tight)->step().convergence.capped, GetParam() != "wcsph");
}

TEST_P(EachSolver, TheAdaptiveStepFollowsTheFastestParticle) {
  Scene scene = tank_scene({1, 1, 1}, {100, 4, 4});
  scene.blocks[0].velocity = {200, 0, 0};
  EXPECT_NEAR(start(scene, settings())->step().dt, 0.4 * spacing / 200, 1e-10);
}

INSTANTIATE_TEST_SUITE_P(Solver, EachSolver, testing::ValuesIn(names_of(solver_table())),
                         name_of_case);

}  // namespace
}  // namespace sphbench::test
