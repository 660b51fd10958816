// WCSPH with the density of the continuity equation.

#include <gmock/gmock.h>

#include "kernels/scalar/smoothing.hpp"
#include "tests/support/scenes.hpp"

namespace sphbench::test {
namespace {

SolverSettings with_continuity(double diffusion = 0) {
  SolverSettings settings = settings_for("wcsph");
  settings.density_form = DensityForm::continuity;
  settings.density_diffusion = diffusion;
  return settings;
}

TEST(ContinuityDensity, FollowsTheSumAndReportsItsDrift) {
  const auto simulation = start(tank_scene({10, 14, 1}, {20, 20, 0}), with_continuity());
  after_steps(*simulation, 300);
  EXPECT_THAT(simulation->figures().at("density-drift"),
              testing::AllOf(testing::Gt(1e-4), testing::Lt(0.05)));
  EXPECT_EQ(simulation->count_escaped(), 0);
}

using Stages = std::map<std::string, VectorField<double>>;

Stages stages_of_a_step(Simulation& simulation) {
  Stages stages;
  simulation.set_tracer([&](const std::string& name, int /*components*/,
                            const VectorField<double>& values) { stages[name] = values; });
  simulation.step();
  simulation.set_tracer({});
  return stages;
}

// The loop runs after a search, and kicks or damping come between that and the step.
TEST(ContinuityDensity, FollowsVelocitiesThatChangeBetweenSteps) {
  for (const bool is_kicked : {true, false}) {
    Scene scene = tank_scene({6, 6, 1}, {6, 6, 0});
    scene.tank.reset();
    scene.gravity = {};
    scene.blocks[0].strain_rate = {-1, -2, 0};
    scene.agitation = is_kicked ? 1 : 0;
    scene.settle_time = is_kicked ? 0 : 1;
    scene.settle_damping = 100;
    SolverSettings settings = with_continuity();
    const double dt = *(settings.fixed_dt = 0.0005);
    const Conventions& c = scene.conventions;
    const auto simulation = start(scene, settings, find_backend("reference"));
    Field<double> density = stages_of_a_step(*simulation).at("advected-density").x;
    for (int step = 0; step < 50; ++step) {
      const VectorField<double> x = simulation->particles().position;
      const Stages stages = stages_of_a_step(*simulation);
      const auto v = [&](std::size_t i) {
        return stages.at("new-velocity")[i] - dt * (stages.at("non-pressure-acceleration")[i] +
                                                    stages.at("pressure-acceleration")[i]);
      };
      for (std::size_t i = 0; i < x.size(); ++i) {
        for (std::size_t j = 0; j < x.size(); ++j) {
          const double r = length(x[i] - x[j]);
          if (j != i)
            density[i] +=
                dt * c.mass * scalar::kernel_slope(c, r) / r * dot(v(i) - v(j), x[i] - x[j]);
        }
      }
      ASSERT_THAT(stages.at("advected-density").x,
                  testing::Pointwise(testing::DoubleNear(1e-8), density))
          << step;
    }
  }
}

TEST(ContinuityDensity, HasEachViscosityOnce) {
  for (const auto& [name, model] : viscosity_names) {
    Scene scene = tank_scene({10, 10, 10}, {10, 10, 10});
    scene.tank.reset();
    scene.gravity = {};
    scene.blocks[0].strain_rate = {-1, 0.5, 0.5};
    scene.viscosity = {model, 0.01};
    const auto force = [&](const SolverSettings& settings) {
      // In the middle of a face.
      return stages_of_a_step(*start(scene, settings)).at("non-pressure-acceleration").x[550];
    };
    // The surface's summed density is up to a sixth too low, which adds as much to the force.
    EXPECT_THAT(force(with_continuity()) / force(settings_for("wcsph")),
                testing::AllOf(testing::Gt(0.7), testing::Le(1)))
        << name;
  }
}

/// The root mean square of the pressure's departure from hydrostatic, over that at the floor.
double roughness_of_a_pool(double diffusion) {
  Scene scene = tank_scene({12, 20, 1}, {12, 26, 0});
  scene.hydrostatic_start = true;
  const auto simulation = start(scene, with_continuity(diffusion));
  while (simulation->time() < 1.5) simulation->step();
  const Particles pool = simulation->particles();
  const double level =
      *std::max_element(pool.position.y.begin(), pool.position.y.end()) + spacing / 2;
  double squares = 0;
  for (std::size_t i = 0; i < pool.size(); ++i)
    squares += std::pow(pool.pressure[i] / 9810 - (level - pool.position.y[i]), 2);
  return std::sqrt(squares / static_cast<double>(pool.size())) / level;
}

TEST(ContinuityDensity, DiffusionSmoothsThePressureAndSparesItsSlope) {
  const double smoothed = roughness_of_a_pool(0.1);
  EXPECT_LT(smoothed, 0.1);
  EXPECT_LT(smoothed, roughness_of_a_pool(0) / 2);
}

// Half of a block moves away, and the density at the tear falls without any pressure to stop it.
TEST(ContinuityDensity, DiffusionSpreadsNoDeficitWherePressureIsClamped) {
  Scene scene = tank_scene({8, 8, 1}, {8, 8, 0});
  scene.tank.reset();
  scene.gravity = {};
  scene.viscosity.coefficient = 0;
  SolverSettings settings = with_continuity(0.1);
  settings.damped_start = false;
  InitialState initial = make_initial_state(scene);
  const double tear = initial.position.x[0] + 5.5 * spacing;
  for (std::size_t i = 0; i < initial.position.size(); ++i)
    initial.velocity.set(i, {initial.position.x[i] > tear ? 1.0 : 0.0, 0, 0});
  const auto simulation = Simulation::create(scene, initial, settings, find_backend("auto"), 1);
  after_steps(*simulation, 100);
  const Field<double> density = stages_of_a_step(*simulation).at("advected-density").x;
  EXPECT_LT(*std::min_element(density.begin(), density.end()), 950);
  // The first particle is five spacings from the tear.
  EXPECT_NEAR(density[0], 1000, 0.01);
}

}  // namespace
}  // namespace sphbench::test
