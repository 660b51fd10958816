// What the papers' comparisons need beside the solvers as published.

#include <gmock/gmock.h>

#include <numbers>

#include "tests/support/scenes.hpp"

namespace sphbench::test {
namespace {

TEST(ConjugateGradients, SolveTheUnclampedSystemInFewIterations) {
  Scene scene = tank_scene({5, 12, 5}, {5, 20, 5});
  SolverSettings settings = settings_for("iisph");
  settings.fixed_dt = 0.002;
  settings.pressure_solve = PressureSolve::cg;
  settings.eta = 1e-7;
  const auto simulation = start(scene, settings, find_backend("reference"));
  const Convergence convergence = simulation->step().convergence;
  EXPECT_FALSE(convergence.capped);
  EXPECT_LT(convergence.iterations, 300) << "no more than there are unknowns";
  EXPECT_EQ(simulation->solve_errors().size(), convergence.iterations);
  const Field<double> pressure = simulation->particles().pressure;
  EXPECT_LT(*std::min_element(pressure.begin(), pressure.end()), 0);
}

TEST(ConjugateGradients, GiveAPairThePressureThatRestoresItsDensity) {
  Scene scene = tank_scene({2, 1, 1}, {1, 1, 1});
  scene.tank.reset();
  scene.gravity = {};
  // W(0) + W(d) is 1.25 / (pi d^3), so this starts both 1% compressed.
  scene.conventions.mass *= 1.01 * std::numbers::pi / 1.25;
  SolverSettings settings = settings_for("iisph");
  settings.pressure_solve = PressureSolve::cg;
  const auto simulation = start(scene, settings, find_backend("reference"));
  EXPECT_NEAR(simulation->particles().density[0], 1010, 1e-6);
  EXPECT_NEAR(after_steps(*simulation, 1).density[0], 1000, 0.3);
}

TEST(SourceTerm, EachSolverDefaultsToItsOwnAndTheOtherAgreesForShortSteps) {
  for (const std::string solver : {"iisph", "isph"}) {
    const auto after = [&](std::optional<SourceTerm> term) {
      SolverSettings settings = settings_for(solver);
      settings.source_term = term;
      settings.fixed_dt = 0.001;
      settings.min_iterations = settings.max_iterations = 5;
      return after_steps(*start(tank_scene({4, 6, 4}, {8, 8, 4}), settings), 100).position.y;
    };
    const Field<double> velocity = after(SourceTerm::velocity);
    const Field<double> position = after(SourceTerm::position);
    EXPECT_EQ(after({}), solver == "iisph" ? velocity : position);
    EXPECT_NE(velocity, position);
    EXPECT_THAT(velocity, testing::Pointwise(testing::DoubleNear(0.02 * spacing), position));
  }
}

TEST(ColourTension, PullsADropInwardsAndKeepsItsMomentum) {
  Scene scene = tank_scene({24, 24, 24}, {1, 1, 1});
  scene.tank.reset();
  scene.gravity = {};
  scene.blocks[0].round = true;
  scene.colour_tension = 10;
  SolverSettings settings = settings_for("wcsph");
  settings.fixed_dt = 1e-5;
  settings.stiffness = 1e-9;
  const Particles after = after_steps(*start(scene, settings), 1);
  const Vec3d centre = 12 * spacing * Vec3d{1, 1, 1};
  EXPECT_NEAR(static_cast<double>(after.size()), std::numbers::pi / 6 * std::pow(24, 3), 100);
  Vec3d momentum;
  double virial = 0;
  for (std::size_t i = 0; i < after.size(); ++i) {
    const Vec3d force = scene.conventions.mass / *settings.fixed_dt * after.velocity[i];
    momentum += force;
    virial += dot(force, after.position[i] - centre);
  }
  EXPECT_LT(length(momentum), 1e-3);
  EXPECT_LT(virial, 0);
}

}  // namespace
}  // namespace sphbench::test
