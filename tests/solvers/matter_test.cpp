#include "solvers/matter/matter.hpp"

#include <gmock/gmock.h>

#include <numbers>

#include "solvers/matter/stress.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/scenes.hpp"
#include "verification/passes/pass_rig.hpp"

namespace sphbench::test {
namespace {

Scene weightless_solid(Vec3<std::size_t> count, const SolidState& solid) {
  Scene scene = tank_scene(count, {1, 1, count.z == 1 ? 0.0 : 1.0});
  scene.tank.reset();
  scene.gravity = {};
  scene.viscosity = {};
  scene.flow_speed = 0.5;
  scene.materials = {{"solid", 1000, 0, 0, solid}};
  return scene;
}

std::unique_ptr<Simulation> start_exactly(const Scene& scene) {
  return start(scene, settings_for("wcsph"), find_backend("reference"));
}

std::pair<Vec3d, Vec3d> momenta_of(const Particles& state) {
  std::pair<Vec3d, Vec3d> sums;
  for (std::size_t i = 0; i < state.size(); ++i) {
    sums.first += state.velocity[i];
    sums.second += cross(state.position[i], state.velocity[i]);
  }
  return sums;
}

TEST(CosineKernel, IntegratesToOneAndHasItsSlope) {
  for (const int dim : {2, 3}) {
    const CosineKernel kernel(Conventions::for_spacing(spacing, dim));
    double integral = 0;
    for (int k = 0; k < 2000; ++k) {
      const double r = (k + 0.5) * 0.1 / 2000;
      integral += kernel.value(r) * std::numbers::pi * (dim == 3 ? 4 * r * r : 2 * r) * 0.1 / 2000;
    }
    EXPECT_NEAR(integral, 1, 1e-6);
    EXPECT_NEAR((kernel.value(0.030001) - kernel.value(0.029999)) / 2e-6 / kernel.slope(0.03), 1,
                1e-6);
  }
}

TEST(Elasticity, TheForceIsMinusTheGradientOfTheEnergy) {
  for (const std::uint64_t seed : {1U, 2U, 3U}) {
    PassRig<double> rig(jittered_cloud(27, Conventions::for_spacing(spacing), seed),
                        find_backend("reference"), 1);
    BondedRig<double>& b = rig.with_bonds();
    const SolidState solid;
    const auto energy = [&] {
      rig.run(
          DisplacementGradient<double>{b.bonds.rows(),
                                       {b.points.data()},
                                       {rig.out.write(), b.second_row.write(), b.third_row.write()},
                                       b.stretch.data()});
      double sum = 0;
      for (Index i = 0; i < 27; ++i) {
        const Mat3d gradient{rig.out[i], b.second_row[i], b.third_row[i]};
        Mat3d plastic;
        const Mat3d stress = stress_of(strain_of(gradient), solid, solid.young, plastic);
        const Mat3d f = Mat3d::identity() + gradient;
        sum +=
            b.bonds.volume(i) * diagonal_sum(stress * (transposed(f) * f - Mat3d::identity())) / 4;
        for (int k = 0; k < 9; ++k)
          b.stress[static_cast<std::size_t>(k / 3)][4 * i + static_cast<Index>(k % 3)] =
              (f * stress)[k / 3][k % 3];
      }
      return sum;
    };
    energy();
    VectorField<double> force(27);
    rig.run(
        ElasticForce<double>{b.bonds.rows(),
                             {{{b.stress[0].data()}, {b.stress[1].data()}, {b.stress[2].data()}}},
                             force.write()});
    for (std::size_t i = 0; i < 27; i += 5) {
      b.points[4 * i + 1] += 1e-7;
      const double above = energy();
      b.points[4 * i + 1] -= 2e-7;
      const double below = energy();
      b.points[4 * i + 1] += 1e-7;
      EXPECT_NEAR(force.y[i], (below - above) / 2e-7, 1e-5 * length(force[i]));
    }
  }
}

TEST(Elasticity, InsideALatticeAUniformStrainGivesHookesStressAndATurnNone) {
  Scene scene = weightless_solid({7, 7, 7}, {false, 1e5, 0});
  const auto simulation = start_exactly(scene);
  Particles state = simulation->particles();
  for (double& x : state.position.x) x *= 1.001;
  simulation->restore(state);
  EXPECT_NEAR(after_steps(*simulation, 1).matter->stress[171], 100, 0.1);
  scene.blocks[0].filling.turned = {0, 0, 1};
  const Field<double> stress = start_exactly(scene)->particles().matter->stress;
  EXPECT_LT(stress[171], 0.1);
  EXPECT_GT(stress[0], 1000);
}

TEST(RigidMatter, KeepsItsShapeAndBothMomentaThroughAStrike) {
  Scene scene = weightless_solid({5, 3, 4}, {true});
  scene.flow_speed = 2;
  scene.blocks[0].angular_velocity = {1, 2, 3};
  scene.materials.push_back({"water"});
  scene.blocks.push_back({{0.4, 0.1, 0.1}, {3, 3, 3}, {-1, 0, 0}});
  scene.blocks[1].material = 1;
  const auto simulation = start_exactly(scene);
  const Particles before = simulation->particles();
  const Particles after = after_steps(*simulation, 400);
  EXPECT_LT(after.velocity.x[0] + after.velocity.x[59], -0.1);
  EXPECT_NEAR(length(after.position[59] - after.position[0]),
              length(before.position[59] - before.position[0]), 1e-12);
  EXPECT_LT(length(momenta_of(after).first - momenta_of(before).first), 1e-10);
  EXPECT_LT(length(momenta_of(after).second - momenta_of(before).second), 1e-5);
}

TEST(RigidMatter, OneParticleAndARowOfThemMoveFreely) {
  for (const std::size_t count : {1U, 2U, 5U}) {
    Scene scene = weightless_solid({count, 1, 2}, {true});
    scene.blocks[0].count.z = 1;
    scene.blocks[0].angular_velocity = {0, 3, 1};
    const auto simulation = start(scene, settings_for("wcsph"));
    const double speed = max_speed(simulation->particles());
    EXPECT_NEAR(max_speed(after_steps(*simulation, 200)), speed, 1e-4) << count;
  }
}

TEST(RigidMatter, OfHalfTheDensityFloatsAtHalfItsHeight) {
  Scene scene = tank_scene({24, 10, 1}, {24, 20, 0});
  scene.blocks.push_back({{7.5 * spacing, 10.5 * spacing, 0}, {10, 6, 1}});
  scene.blocks[1].material = 1;
  scene.materials = {{"water", 1000, 0.01}, {"wood", 500, 0, 0, SolidState{true}}};
  scene.settle_time = 9;
  scene.settle_damping = 5;
  const auto simulation = start(scene, settings_for("wcsph"));
  while (simulation->time() < 1.5) simulation->step();
  const Particles state = simulation->particles();
  EXPECT_NEAR((state.position.y[240] + state.position.y[299]) / 2, (240 + 30) / 24.0 * spacing,
              spacing);
}

TEST(Heat, FlowsHoweverSlowlyAndRefusesAnUnstableStep) {
  Scene scene = weightless_solid({2, 2, 1}, {true});
  scene.blocks.push_back({{2.5 * spacing, spacing / 2, 0}, {2, 2, 1}});
  scene.blocks[0].filling.temperature = 300;
  scene.blocks[1].filling.temperature = 310;
  scene.heat_diffusion = 1e-6;
  SolverSettings settings = settings_for("wcsph");
  settings.fixed_dt = 1e-3;
  const auto warmed = [&](const char* backend) {
    return after_steps(*start(scene, settings, find_backend(backend)), 500).matter->temperature[1] -
           300;
  };
  EXPECT_GT(warmed("reference"), 1e-3);
  EXPECT_NEAR(warmed("auto"), warmed("reference"), 1e-4);
  scene.heat_diffusion = 10;
  EXPECT_THAT(error_of<BlowUp>([&] { warmed("auto"); }), HasSubstr("heat needs a time step under"));
}

TEST(Phases, BetweenThePointsASolidIsSofter) {
  Scene scene = weightless_solid({7, 7, 7}, {true, 1e5, 0, 0, 1e9, 1e9, 1e9, 40, 60});
  for (const auto& [temperature, stress] : {std::pair{20, 0}, {45, 75}, {55, 25}, {60, 0}}) {
    scene.blocks[0].filling.temperature = temperature;
    const auto simulation = start_exactly(scene);
    Particles state = simulation->particles();
    for (double& x : state.position.x) x *= 1.001;
    simulation->restore(state);
    const MatterState matter = *after_steps(*simulation, 1).matter;
    EXPECT_NEAR(matter.stress[171], stress, 0.1);
    EXPECT_EQ(matter.body[171], temperature < 60 ? 1 : 0);
  }
}

TEST(Phases, GiveOneResultOnAnyNumberOfThreadsAndNeedWcsph) {
  Scene scene = weightless_solid({60, 40, 1}, {true, 1e5, 0.3, 0.01, 1e9, 1e9, 1e9, 40, 60});
  scene.heat_diffusion = 0.05;
  scene.blocks[0].angular_velocity = {0, 0, 0.5};
  scene.heaters = {{{{1, -9, -1}, {1.3, 9, 1}}, 200, 0, 0.02},
                   {{{-9, -9, -1}, {9, 9, 1}}, 0, 0.06}};
  const auto after = [&](int threads) {
    return after_steps(*start(scene, settings_for("wcsph"), find_backend("auto"), threads), 60);
  };
  EXPECT_EQ(after(1).position.x, after(3).position.x);
  EXPECT_THAT(error_of([&] { start(scene, settings_for("iisph")); }), HasSubstr("need wcsph"));
}

}  // namespace
}  // namespace sphbench::test
