#include <gtest/gtest.h>

#include <algorithm>

#include "kernels/base/random.hpp"
#include "solvers/matter/gradient_correction.hpp"
#include "solvers/options/preset.hpp"
#include "solvers/schemes/solver_table.hpp"
#include "tests/support/scenes.hpp"

namespace sphbench::test {
namespace {

constexpr double rubber_modulus = 1e6;

/// Free in space, and centred on the origin.
Scene rubber_block(Vec3<std::size_t> count, int dim, Preset preset = Preset::accurate) {
  Scene scene;
  scene.conventions = Conventions::for_spacing(spacing, dim);
  apply_preset(preset, scene);
  scene.elasticity = Elasticity::corrected;
  scene.gravity = {};
  scene.materials = {{"rubber"}};
  scene.materials[0].solid = SolidState{false, rubber_modulus};
  scene.blocks = {{-spacing / 2 * (count.as<double>() - Vec3d{1, 1, 1}), count}};
  return scene;
}

std::unique_ptr<Simulation> start_rubber(const Scene& scene) {
  SolverSettings settings = settings_for("wcsph");
  apply_preset(scene.preset, settings);
  return start(scene, settings);
}

Particles rubber_at(const Scene& scene, double time) {
  const auto simulation = start_rubber(scene);
  simulation->stop_at(time);
  while (simulation->time() < time) simulation->step();
  return simulation->particles();
}

Vec3d angular_momentum_of(const Particles& particles) {
  Vec3d sum;
  for (std::size_t i = 0; i < particles.size(); ++i)
    sum += cross(particles.position[i], particles.velocity[i]);
  return sum;
}

TEST(CorrectedElasticity, NoTurnStressesABlockASheetAThreadOrAPair) {
  Random random(1);
  for (const Vec3<std::size_t> count :
       {Vec3<std::size_t>{4, 3, 5}, {5, 4, 1}, {1, 6, 1}, {2, 1, 1}}) {
    for (int trial = 0; trial < 5; ++trial) {
      Scene scene = rubber_block(count, 3);
      scene.blocks[0].filling.turned = 3.0 * random.vector(3);
      const auto simulation = start_rubber(scene);
      const Particles moved = after_steps(*simulation, 2);
      EXPECT_LT(std::ranges::max(moved.matter->stress), 1e-5 * rubber_modulus);
      // Of the speed of sound.
      EXPECT_LT(max_speed(moved), 1e-5 * std::sqrt(rubber_modulus / 1000));
    }
  }
}

TEST(CorrectedElasticity, AViscousBodyTumblesOnWithItsAngularMomentum) {
  for (const Preset preset : {Preset::accurate, Preset::published}) {
    Scene scene = rubber_block({5, 3, 2}, 3, preset);
    scene.materials[0].solid->viscosity = 0.1;
    scene.blocks[0].angular_velocity = {10, 20, 30};
    scene.flow_speed = 4;
    const Vec3d first = angular_momentum_of(start_rubber(scene)->particles());
    EXPECT_LT(length(angular_momentum_of(rubber_at(scene, 0.1)) - first), 1e-3 * length(first));
  }
}

TEST(CorrectedElasticity, ViscosityDampsItsRinging) {
  Scene scene = rubber_block({8, 3, 1}, 2);
  scene.blocks[0].strain_rate = {1, 0, 0};
  scene.materials[0].solid->viscosity = 0.5;
  // The first mode fades by nu k^2 = 30 a second or more.
  EXPECT_LT(max_speed(rubber_at(scene, 0.15)), 0.05 * 0.175);
}

TEST(CorrectedElasticity, TheFluidsStiffnessAddsNothingToTheSolids) {
  for (const Preset preset : {Preset::accurate, Preset::published}) {
    Scene scene = rubber_block({8, 4, 1}, 2, preset);
    scene.blocks[0].strain_rate = {-2, -2, 0};
    scene.max_dt = 5e-5;
    const Particles soft = rubber_at(scene, 0.005);
    // Sound in the fluid is now nine times as fast as in the rubber.
    scene.flow_speed = 30;
    const Particles stiff = rubber_at(scene, 0.005);
    EXPECT_NEAR(stiff.velocity.x[0], soft.velocity.x[0], 0.01 * 0.35);
  }
}

TEST(CorrectedElasticity, TwoBodiesBounceOffEachOther) {
  Scene scene = rubber_block({4, 4, 1}, 2);
  scene.flow_speed = 2;
  scene.blocks.push_back(scene.blocks[0]);
  scene.blocks[1].first.x += 7 * spacing;
  scene.blocks[0].velocity.x = 2;
  const Particles end = rubber_at(scene, 0.2);
  EXPECT_LT(end.position.x[3] + spacing, end.position.x[16]);
  EXPECT_GT(end.velocity.x[16], 1);
}

TEST(FixedBlock, NeverMovesAndHoldsWhatHangsFromIt) {
  for (const Elasticity elasticity : {Elasticity::corrected, Elasticity::thesis}) {
    Scene scene = rubber_block({3, 6, 1}, 2, Preset::published);
    scene.elasticity = elasticity;
    scene.gravity = {0, -10, 0};
    scene.blocks[0].filling.object = "rod";
    FluidBlock& clamp = scene.blocks.emplace_back(FluidBlock(scene.blocks[0]));
    clamp.first.y += 6 * spacing;
    clamp.filling.fixed = true;
    const Particles end = rubber_at(scene, 0.1);
    EXPECT_FLOAT_EQ(static_cast<float>(end.position.y[18]), static_cast<float>(clamp.first.y));
    EXPECT_EQ(end.velocity[18], Vec3d{});
    // Twice rho g L^2 / 2 E, as it swings. A free fall would be 50 times as far.
    EXPECT_NEAR(end.position.y[0], scene.blocks[0].first.y, 0.0015);

    scene.materials[0].solid->rigid = true;
    EXPECT_NE(refusal(scene, settings_for("wcsph")).find("cannot be fixed"), std::string::npos);
  }
}

TEST(GradientCorrection, InvertsTheMomentWhereTheBondsSpanSpace) {
  const Mat3d turn = rotation_by({0.3, -1, 2});
  const auto along_axes = [&](const Vec3d& values) {
    return turn * Mat3d{{values.x, 0, 0}, {0, values.y, 0}, {0, 0, values.z}} * transposed(turn);
  };
  const GradientCorrection correction(along_axes({1.25, 0.2, 0.01}));
  for (int row = 0; row < 3; ++row) {
    EXPECT_LT(length(correction.spanned[row] - along_axes({1, 1, 0})[row]), 1e-12);
    EXPECT_LT(length(correction.factor[row] - along_axes({0.8, 5, 0})[row]), 1e-12);
  }
}

}  // namespace
}  // namespace sphbench::test
