#include <gmock/gmock.h>

#include "kernels/base/random.hpp"
#include "solvers/schemes/acoustic_step.hpp"
#include "solvers/schemes/solver_table.hpp"
#include "tests/support/backends.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/scenes.hpp"
#include "verification/passes/pass_rig.hpp"

namespace sphbench::test {
namespace {

Scene two_fluids(double light_density) {
  Scene scene = tank_scene({8, 5, 1}, {8, 14, 0});
  scene.blocks.push_back(scene.blocks[0]);
  scene.blocks[1].first.y += 5 * spacing;
  scene.blocks[1].material = 1;
  scene.viscosity = {};
  scene.materials = {{"heavy", 1000, 0.001}, {"light", light_density, 0.001}};
  return scene;
}

TEST(Mixture, OfEqualFluidsIsOneFluid) {
  const Scene mixed = two_fluids(1000);
  Scene single = mixed;
  single.materials.clear();
  single.viscosity = {ViscosityModel::mueller, 0.001};
  for (const char* solver : {"wcsph", "pcisph", "iisph", "dfsph"}) {
    const auto after = [&](const Scene& scene) {
      return after_steps(*start(scene, settings_for(solver), find_backend("reference")), 20);
    };
    EXPECT_THAT(after(mixed).position.y,
                testing::Pointwise(testing::DoubleNear(1e-10), after(single).position.y))
        << solver;
  }
  EXPECT_THAT(error_of([&] { start(mixed, settings_for("isph")); }),
              HasSubstr("isph takes one fluid"));
}

TEST(Mixture, ConservesMomentumAndReportsPhysicalDensities) {
  Scene scene = two_fluids(50);
  scene.tank.reset();
  scene.gravity = {};
  scene.blocks[0].velocity = {0.2, 0.5, 0};
  for (const char* solver : {"wcsph", "pcisph", "iisph", "dfsph"}) {
    const auto simulation = start(scene, settings_for(solver), find_backend("reference"));
    EXPECT_NEAR(simulation->particles().density[40 + 3], 50, 0.1);
    const Particles state = after_steps(*simulation, 30);
    Vec3d momentum;
    for (std::size_t i = 0; i < state.size(); ++i)
      momentum += scene.mass_ratio(state.material[i]) * state.velocity[i];
    EXPECT_GT(state.velocity.y[40 + 3], 0.1) << solver;
    EXPECT_LT(length(momentum - 40.0 * scene.blocks[0].velocity), 1e-9) << solver;
  }
}

TEST(Mixture, TheDiagonalIsTheOperatorOnAUnitVector) {
  PassRig<double> rig(jittered_cloud(27, Conventions::for_spacing(spacing), 3),
                      find_backend("reference"), 1);
  rig.run(MixtureDiagonal<double>{rig.density.data(), rig.mass_ratio.data(), rig.dt,
                                  rig.diagonal.data()});
  const Field<double> zeros(27);
  for (std::size_t i = 0; i < 27; ++i) {
    Field<double> unit(27);
    unit[i] = 1;
    rig.run(PressureAcceleration<double>{unit.data(), rig.density.data(), rig.out.write()});
    for (std::size_t j = 0; j < 27; ++j) rig.out.set(j, rig.out[j] / rig.mass_ratio[j]);
    rig.run(AdvectedDensity<double>{rig.out.read(), zeros.data(), rig.dt * rig.dt, unit.data()});
    EXPECT_NEAR(unit[i] / rig.diagonal[i], 1, 1e-12);
  }
}

TEST(Mixture, InterfaceTensionPullsADropInByLaplacesLaw) {
  Scene scene = tank_scene({20, 20, 1}, {30, 30, 0});
  scene.gravity = {};
  scene.blocks[0].first += Vec3d{5 * spacing, 5 * spacing, 0};
  scene.blocks[0].round = true;
  scene.blocks.push_back({{spacing / 2, spacing / 2, 0}, {30, 30, 1}});
  scene.blocks[1].material = 1;
  scene.materials = {{"drop", 1000, 0.02}, {"around", 1000, 0.02}};
  SolverSettings settings = settings_for("wcsph");
  settings.fixed_dt = 1e-4;
  const Particles without = after_steps(*start(scene, settings), 1);
  scene.interface_tension = 200;
  const Particles with = after_steps(*start(scene, settings), 1);
  double inwards = 0;
  for (std::size_t i = 0; i < with.size(); ++i) {
    const Vec3d r = with.position[i] - Vec3d{0.75, 0.75, 0};
    inwards -=
        scene.conventions.mass * dot(with.velocity[i] - without.velocity[i], r) / length(r) / 1e-4;
  }
  // The pressure tension / r, over a circumference of 2 pi r.
  EXPECT_NEAR(inwards / (2 * 3.14159 * 200), 1, 0.1);
}

TEST(Inflow, AddsLayersOnTimeAndStopsAtItsLimits) {
  Scene scene = tank_scene({4, 2, 1}, {30, 20, 0});
  scene.flow_speed = 4;
  scene.emitters = {{{0.5, 0.6, 0}, {1, 0, 0}, {0, 1, 0}, 3, 1, 0, 2, 0.1, 0.29}};
  for (const SolverEntry& solver : solver_table()) {
    const auto simulation = start(scene, settings_for(std::string(solver.name)));
    while (simulation->time() < 0.4) {
      simulation->step();
      const double due = std::clamp(std::floor((simulation->time() - 0.1) / 0.025) + 1, 0.0, 8.0);
      ASSERT_EQ(simulation->particles().size(), 8 + 3 * due) << solver.name;
    }
    EXPECT_THAT(simulation->particles().density, testing::Each(testing::Gt(0)));
  }
  scene.materials = {{"water", 1000, 0, 10}};
  EXPECT_EQ(after_steps(*start(scene, settings_for("iisph")), 150).size(), 8 + 9);
}

TEST(Inflow, StartsInAnEmptySceneAndUnderWater) {
  Scene scene = tank_scene({20, 12, 1}, {20, 30, 0});
  scene.emitters = {{{0.2, 0.2, 0}, {1, 0, 0}, {0, 1, 0}, 3, 1, 0, 1, 0.8}};
  for (const bool dry : {false, true}) {
    if (dry) scene.blocks.clear();
    const auto simulation = start(scene, settings_for("iisph"));
    while (simulation->time() < 1.3) {
      simulation->step();
      ASSERT_LT(simulation->compression().max, 0.1);
    }
    EXPECT_GE(simulation->particles().size(), 30);
    EXPECT_EQ(simulation->count_escaped(), 0);
  }
}

using MaskedSearch = OnEachBackend;

TEST_P(MaskedSearch, FindsAllNeighboursNearAwakeParticlesAndNoneFarAway) {
  with_precision(backend(), [&]<class Real>(Real) {
    PassRig<Real> rig(jittered_cloud(4000, Conventions::for_spacing(spacing), 4), backend(), 2);
    std::vector<std::vector<Index>> all(4000);
    for (Index i = 0; i < 4000; ++i) all[i] = rig.neighbourhood.fluid_neighbours(i);
    const std::vector<Index> woken{17, 2100, 3999};
    Field<Real> awake(4000);
    for (const Index i : woken) awake[i] = 1;
    rig.neighbourhood.find_neighbours(rig.position, nullptr, &awake);
    for (Index i = 0; i < 4000; ++i) {
      double nearest = 1e9;
      for (const Index j : woken)
        nearest = std::min<double>(nearest, length(rig.position[i] - rig.position[j]));
      const bool searched = rig.neighbourhood.mask().particles()[i] != 0;
      ASSERT_TRUE(searched ? nearest < 0.35 : nearest > 0.1) << i;
      ASSERT_EQ(rig.neighbourhood.fluid_neighbours(i), searched ? all[i] : std::vector<Index>{})
          << i;
    }
  });
}

SPHBENCH_ON_EACH_BACKEND(MaskedSearch);

TEST(Goswami, TheStepFactorFollowsTheTable) {
  EXPECT_NEAR(goswami_step_factor(500), 1.5, 1e-12);
  EXPECT_NEAR(goswami_step_factor(1000), 1.9, 1e-12);
  EXPECT_NEAR(goswami_step_factor(2000), 2.2, 1e-12);
  EXPECT_EQ(goswami_step_factor(1e6), 2.5);
  EXPECT_EQ(goswami_step_factor(1), 1);
}

TEST(Goswami, TheLongStepIsForSlowFlowOnly) {
  Scene scene = tank_scene({2, 2, 1}, {1, 1, 0});
  scene.tank.reset();
  scene.viscosity = {};
  SolverSettings settings = settings_for("wcsph");
  settings.state_equation = StateEquation::gas;
  settings.stiffness = 1e6;
  settings.step_rule = StepRule::goswami;
  for (const double speed : {11.0, 12.0}) {
    scene.blocks[0].velocity = {speed, 0, 0};
    const auto simulation = start(scene, settings);
    simulation->step();
    EXPECT_NEAR(simulation->step().dt / (0.4 * 0.1 / std::sqrt(1000)), speed < 11.6 ? 1.9 : 1,
                1e-6);
  }
}

TEST(Goswami, SleepersStandStillKeepTheirTrueDensityAndWakeToADrop) {
  Scene scene = tank_scene({24, 24, 1}, {24, 50, 0});
  scene.viscosity.coefficient = 0.5;
  scene.blocks.push_back({{0.5, 2.2, 0}, {4, 4, 1}});
  SolverSettings settings = settings_for("wcsph");
  settings.damped_start = true;
  settings.cut_off = 0.2;
  const auto simulation = start(scene, settings);
  while (simulation->time() < 0.4) simulation->step();
  const Particles before = simulation->particles();
  const Particles after = after_steps(*simulation, 1);
  const auto unmoved = [&](const Particles& later) {
    int count = 0;
    for (std::size_t i = 0; i < before.size(); ++i)
      count += before.position[i] == later.position[i] ? 1 : 0;
    return count;
  };
  EXPECT_GT(unmoved(after), 300);
  EXPECT_GT(simulation->figures().at("passive-particles"), 0.1);
  const auto exact = start(scene, settings_for("wcsph"));
  exact->restore(after);
  EXPECT_THAT(after.density,
              testing::Pointwise(testing::DoubleNear(0.002), exact->particles().density));
  while (simulation->time() < 0.8) simulation->step();
  EXPECT_LT(unmoved(simulation->particles()), 150);
}

TEST(UnlikeFluids, KeepTheirIterationsWhileTheLightOneIsInFlight) {
  for (const char* solver : {"pcisph", "iisph", "dfsph"}) {
    Scene scene = tank_scene({6, 8, 1}, {6, 90, 0});
    scene.materials = {{"heavy", 1000, 0.002}, {"light", 10, 0.002}};
    scene.blocks.push_back({{spacing / 2, 8.5 * spacing, 0}, {6, 70, 1}});
    scene.blocks[1].material = 1;
    scene.flow_speed = 9;
    SolverSettings settings = settings_for(solver);
    settings.eta = 3e-4;
    const auto simulation = start(scene, settings);
    after_steps(*simulation, 300);
    Particles state = simulation->particles();
    for (std::size_t i = 48; i < state.size(); ++i) state.position.y[i] += 3 * spacing;
    const int before = simulation->step().convergence.iterations;
    simulation->restore(state);
    ASSERT_GT(before, 10) << solver;
    EXPECT_GT(simulation->step().convergence.iterations, before / 2) << solver;
  }
}

TEST(WallModels, EachHoldsAFallingBlockAndOnlyTwoCorrectPositions) {
  Scene scene = tank_scene({6, 6, 1}, {12, 14, 0});
  scene.blocks[0].first += Vec3d{0.1, 0.2, 0};
  scene.flow_speed = 3.5;
  for (const auto& [name, walls] : wall_names) {
    scene.walls = walls;
    const auto simulation = start(scene, settings_for("wcsph"));
    while (simulation->time() < 0.5) simulation->step();
    EXPECT_EQ(simulation->count_escaped(), 0) << name;
    EXPECT_EQ(simulation->figures()["position-corrections"] > 0,
              walls == WallModel::unweighted || walls == WallModel::extrapolated)
        << name;
  }
}

TEST(KernelCorrection, IsOneInsideAndAboveOneAtASurface) {
  PassInputs inputs = jittered_cloud(729, Conventions::for_spacing(spacing), 1, 0);
  inputs.boundary = {};
  PassRig<double> rig(inputs, find_backend("reference"), 1);
  rig.run(Density<double>{rig.density.data()});
  rig.run(KernelCorrection<double>{rig.density.data(), rig.out.x.data()});
  const auto of = [&](Index id) {
    return rig.out
        .x[static_cast<std::size_t>(std::find(rig.id.begin(), rig.id.end(), id) - rig.id.begin())];
  };
  EXPECT_NEAR(of(364), 1, 1e-4);
  EXPECT_GT(of(40), 1.02);
  EXPECT_GT(of(0), of(40));
}

}  // namespace
}  // namespace sphbench::test
