// What sets each method apart, against its paper's figures.

#include <gtest/gtest.h>

#include <numeric>
#include <set>

#include "solvers/pressure/heavy_ball.hpp"
#include "solvers/schemes/pcisph.hpp"
#include "solvers/schemes/wcsph.hpp"
#include "tests/support/scenes.hpp"

namespace sphbench::test {
namespace {

// Flat, so that deep water is cheap.
Scene deep_column() {
  return tank_scene({6, 40, 1}, {6, 45, 0});
}

struct Totals {
  double sweeps = 0, compression = 0, worst = 0;
};

Totals totals_over(int steps, const Scene& scene, const SolverSettings& settings) {
  const auto simulation = start(scene, settings);
  Totals totals;
  for (int step = 0; step < steps; ++step) {
    totals.sweeps += simulation->step().convergence.iterations;
    totals.compression += simulation->compression().mean / steps;
    totals.worst = std::max(totals.worst, simulation->compression().max);
  }
  return totals;
}

TEST(Wcsph, DerivesTheStiffnessOfBeckersExample) {
  Scene scene;
  scene.flow_speed = std::sqrt(2 * 9.81 * 4);
  SolverSettings settings = settings_for("wcsph");
  EXPECT_NEAR(state_law(scene, settings).sound_speed, 88.6, 0.05);
  EXPECT_NEAR(state_law(scene, settings).stiffness, 1.12e6, 0.005e6);
  settings.state_equation = StateEquation::gas;
  EXPECT_EQ(state_law(scene, settings).exponent, 1);
  EXPECT_NEAR(state_law(scene, settings).sound_speed, 88.6, 0.05);
}

TEST(Wcsph, StepsByBeckersRule) {
  Scene scene = tank_scene({2, 2, 2}, {4, 4, 4});
  scene.flow_speed = 5;
  EXPECT_NEAR(start(scene, settings_for("wcsph"))->step().dt, 0.4 * spacing / (50 * 1.06), 1e-9);
  scene.gravity.y = -1e5;
  EXPECT_NEAR(start(scene, settings_for("wcsph"))->step().dt, 0.25 * std::sqrt(spacing / 1e5),
              1e-9);
}

TEST(Wcsph, TheDampedStartRelaxesTheDensityAndKeepsTheVelocity) {
  Scene scene = tank_scene({8, 8, 1}, {20, 20, 0});
  scene.conventions.mass *= 1.03;
  scene.blocks[0].velocity = {0.5, 0, 0};
  SolverSettings settings = settings_for("wcsph");
  EXPECT_GT(start(scene, settings)->compression().max, 0.02);
  settings.damped_start = true;
  const auto simulation = start(scene, settings);
  EXPECT_LT(simulation->compression().max, 0.01);
  EXPECT_EQ(simulation->time(), 0);
  EXPECT_EQ(simulation->particles().velocity[5], (Vec3d{0.5, 0, 0}));
}

TEST(Pcisph, DeltaHasItsKnownValue) {
  EXPECT_NEAR(pcisph_delta(Conventions::for_spacing(0.05), 0.001), 2942.28, 0.005);
}

TEST(Pcisph, TakesAtLeastThreeIterationsWhereIisphTakesTwo) {
  EXPECT_EQ(start(deep_column(), settings_for("pcisph"))->step().convergence.iterations, 3);
  EXPECT_EQ(start(deep_column(), settings_for("iisph"))->step().convergence.iterations, 2);
}

TEST(Pcisph, CanStopOnTheWorstParticle) {
  SolverSettings settings = settings_for("pcisph");
  settings.eta = 0.002;
  EXPECT_GT(totals_over(150, deep_column(), settings).worst, 0.003);
  settings.stop_on = StopOn::max;
  EXPECT_LT(totals_over(150, deep_column(), settings).worst, 0.0025);
}

TEST(Dfsph, TheDivergenceSolveActsOnlyWhereFluidConverges) {
  Scene scene = tank_scene({10, 10, 1}, {20, 20, 0});
  scene.gravity = {};
  SolverSettings settings = settings_for("dfsph");
  settings.divergence_eta = 1e-4;
  EXPECT_EQ(start(scene, settings)->step().divergence_iterations, 1);
  scene.blocks[0].velocity = {0, -2, 0};
  const StepResult with = start(scene, settings)->step();
  settings.divergence_solve = false;
  const StepResult without = start(scene, settings)->step();
  EXPECT_GT(with.divergence_iterations, 10);
  EXPECT_EQ(without.divergence_iterations, 0);
  EXPECT_LT(with.convergence.iterations, without.convergence.iterations / 2);
}

TEST(Accelerated, ReachesTheSameCompressionInFarFewerSweeps) {
  for (const char* solver : {"iisph", "isph", "dfsph"}) {
    SolverSettings settings = settings_for(solver);
    settings.eta = 1e-4;
    settings.fixed_dt = 0.0025;
    const Totals jacobi = totals_over(60, deep_column(), settings);
    settings.pressure_solve = PressureSolve::accelerated;
    const Totals accelerated = totals_over(60, deep_column(), settings);
    EXPECT_LT(accelerated.sweeps, 0.4 * jacobi.sweeps) << solver;
    EXPECT_LT(accelerated.compression, 1.2 * jacobi.compression) << solver;
  }
}

TEST(Accelerated, LearnsThePressureOfDeepWaterAndLeavesItAtRest) {
  Scene scene = tank_scene({4, 80, 1}, {4, 90, 0});
  scene.settle_time = 2;
  scene.settle_damping = 10;
  SolverSettings settings = settings_for("iisph");
  settings.pressure_solve = PressureSolve::accelerated;
  settings.eta = 2e-4;
  const auto simulation = start(scene, settings);
  while (simulation->time() < 4) simulation->step();
  EXPECT_LT(max_speed(simulation->particles()), 0.05 * scene.flow_speed);
  const auto sweeps = [&](bool forgets) {
    int sum = 0;
    for (int step = 0; step < 100; ++step) {
      if (forgets) simulation->restore(simulation->particles());
      sum += simulation->step().convergence.iterations;
    }
    return sum;
  };
  const int learnt = sweeps(false);
  // About 0.6, which scatters with the rounding. Without learning it is 1.
  EXPECT_LT(learnt, 0.75 * sweeps(true));
}

TEST(Accelerated, PressureFollowsTheTargetWithoutJumps) {
  SolverSettings settings = settings_for("iisph");
  settings.pressure_solve = PressureSolve::accelerated;
  const Particles loaded = after_steps(*start(deep_column(), settings), 30);
  std::set<int> sweeps;
  double last = 0;
  for (int k = 0; k < 25; ++k) {
    settings.eta = 1e-3 * std::pow(0.98, k);
    const auto simulation = start(deep_column(), settings);
    simulation->restore(loaded);
    sweeps.insert(simulation->step().convergence.iterations);
    const Field<double> pressure = simulation->particles().pressure;
    const double total = std::accumulate(pressure.begin(), pressure.end(), 0.0);
    EXPECT_GT(total, last) << "whole sweeps would give steps with flats between";
    last = total;
  }
  EXPECT_GT(sweeps.size(), 1);
}

TEST(Accelerated, FallsBackToJacobiWhenItsUpdatesGrow) {
  const Scene scene;
  InitialState lone;
  lone.position.push_back({});
  Fluid<float> fluid(scene, lone, find_backend("scalar"), 1);
  HeavyBall<float> ball(fluid, 2);
  ball.reset();
  Field<float> pressure{0};
  const Field<float> diagonal{-1};
  const auto overshoot = [&](float update) {
    const Field<float> relaxed{pressure[0] + update};
    ball.advance(pressure, relaxed, diagonal);
    return pressure[0] - relaxed[0];
  };
  EXPECT_EQ(overshoot(1), 0);
  EXPECT_GT(overshoot(1), 0);
  overshoot(10);
  EXPECT_EQ(overshoot(1), 0);
  ball.reset();
  overshoot(1);
  EXPECT_GT(overshoot(1), 0);
}

}  // namespace
}  // namespace sphbench::test
