// The hydrostatic start, the packing that comes before it, and the buoyancy of water at rest.

#include <gmock/gmock.h>

#include <numbers>

#include "tests/solvers/thick_scenes.hpp"

namespace sphbench::test {
namespace {

constexpr double cell_head = 1000 * 9.81 * spacing;

FluidBlock block_in_cells(double x, double y, std::size_t columns, std::size_t rows) {
  return {spacing * Vec3d{x + 0.5, y + 0.5, 0}, {columns, rows, 1}};
}

/// Of each particle's pressure from `head`, which takes and gives spacings of water.
double worst_head_error(const Scene& scene, const std::function<double(const Vec3d&)>& head) {
  const InitialState state = make_initial_state(scene);
  double worst = 0;
  for (std::size_t i = 0; i < state.position.size(); ++i) {
    const double error =
        std::abs(state.pressure[i] / cell_head - head(state.position[i] / spacing));
    if (!(error <= worst)) worst = error;
  }
  return worst;
}

TEST(HydrostaticStart, GivesEachPoolItsOwnLevelAndAFallingDropNothing) {
  Scene scene = thick_scene({1, 1, 1}, {20, 30, 0});
  scene.solids = {box_in_cells({8, 0, 0}, {11, 16, 0})};
  scene.blocks = {block_in_cells(0, 0, 8, 12), block_in_cells(11, 0, 9, 5),
                  block_in_cells(0, 20, 5, 5)};
  const auto head = [](const Vec3d& x) { return x.y > 20 ? 0 : (x.x < 8 ? 12 : 5) - x.y; };
  EXPECT_LT(worst_head_error(scene, head), 1e-6);
}

TEST(HydrostaticStart, ReachesUnderAnOverhangAndFillsAClosedTank) {
  Scene scene = thick_scene({16, 12, 1}, {16, 20, 0});
  scene.solids = {box_in_cells({0, 4, 0}, {12, 15, 0})};
  const auto head = [](const Vec3d& x) { return 12 - x.y; };
  EXPECT_LT(worst_head_error(scene, head), 1e-6);
  EXPECT_LT(worst_head_error(thick_scene({6, 12, 5}, {6, 12, 5}), head), 1e-6);
}

TEST(HydrostaticStart, AddsUpLayersOfFluid) {
  Scene scene = thick_scene({8, 6, 1}, {8, 20, 0});
  scene.materials = {{"water", 1000}, {"oil", 600}};
  scene.blocks.push_back(block_in_cells(0, 6, 8, 5));
  scene.blocks[1].material = 1;
  const auto head = [](const Vec3d& x) { return x.y > 6 ? 0.6 * (11 - x.y) : 9 - x.y; };
  EXPECT_LT(worst_head_error(scene, head), 1e-6);
}

TEST(HydrostaticStart, FollowsGravityButNotAlongAPeriodicAxis) {
  Scene scene = thick_scene({7, 8, 1}, {12, 8, 0});
  scene.gravity = {-9.81, 3, 0};
  scene.periodic = {false, true, false};
  EXPECT_LT(worst_head_error(scene, [](const Vec3d& x) { return 7 - x.x; }), 1e-6);
  scene = thick_scene({8, 8, 1}, {8, 8, 0});
  scene.gravity = {-0.6 * 9.81, 0.8 * 9.81, 0};
  const auto head = [](const Vec3d& x) { return 0.6 * (7.5 - x.x) + 0.8 * (x.y - 0.5) + 0.5; };
  EXPECT_LT(worst_head_error(scene, head), 1e-6);
}

// Pohle's series for the first instant of a dam break, with the free face at x = 40.
TEST(HydrostaticStart, RelievesTheFreeFaceOfADam) {
  const auto head = [](const Vec3d& x) {
    double sum = 20 - x.y;
    for (int n = 1; n < 100; n += 2) {
      const double k = n * std::numbers::pi / 40;
      sum -= 2 / (20 * k * k) * std::cos(k * x.y) * std::cosh(k * x.x) / std::cosh(k * 40);
    }
    return sum;
  };
  EXPECT_LT(worst_head_error(thick_scene({40, 20, 1}, {60, 30, 0}), head), 0.2);
}

TEST(Packing, LeavesALatticeThatFitsAndParticlesFromAFile) {
  Scene scene = thick_scene({12, 8, 1}, {12, 12, 0});
  scene.solids = {box_in_cells({3, 0, 0}, {7, 4, 0})};
  const InitialState packed = make_initial_state(scene);
  scene.hydrostatic_start = false;
  EXPECT_EQ(packed.position.size(), 80U);
  EXPECT_EQ(packed.position.x, make_initial_state(scene).position.x);
  EXPECT_EQ(packed.position.y, make_initial_state(scene).position.y);

  scene = thick_scene({12, 8, 1}, {12.5, 12, 0});
  const Vec3d given = spacing * Vec3d{12.4, 8.6, 0};
  scene.particle_sets = {{"drop", {given}, {Vec3d{}}}};
  EXPECT_EQ(make_initial_state(scene).position[0], given);
}

/// The greatest departure from 1 of the sum of V W, under `level`.
double worst_gap(const Scene& scene, const InitialState& state, double level) {
  const Conventions& c = scene.conventions;
  double worst = 0;
  for (std::size_t i = 0; i < state.position.size(); i += c.dim == 3 ? 7 : 1) {
    if (state.position.y[i] > level - c.support) continue;
    double fill = wall_fill(scene, state, state.position[i]);
    for (std::size_t j = 0; j < state.position.size(); ++j) {
      const double r = length(state.position[i] - state.position[j]);
      if (r < c.support) fill += c.cell_volume() * scalar::kernel_value(c, r);
    }
    worst = std::max(worst, std::abs(fill - 1));
  }
  return worst;
}

TEST(Packing, KeepsTheVolumeAndTheLevelAndLeavesNoGaps) {
  for (const double depth : {0.0, 7.3}) {
    for (const double width : {14.0, 14.3, 14.8}) {
      if (depth > 0 && width != 14.8) continue;
      Scene scene = thick_scene({14, 12, depth > 0 ? 7U : 1U}, {width, 16, depth});
      scene.solids = {solid_sphere("", spacing * Vec3d{width - 7, 5.2, depth / 2}, 2.9 * spacing)};
      const Conventions& c = scene.conventions;
      const InitialState state = make_initial_state(scene);
      const double ball = WeldedMesh(scene.solids[0].triangles).bulk(c.dim).volume;
      EXPECT_NEAR(static_cast<double>(state.position.size()),
                  width * 12 * std::max(depth, 1.0) - ball / c.cell_volume(), 1);
      EXPECT_NEAR(*std::max_element(state.position.y.begin(), state.position.y.end()) / spacing,
                  11.5, 0.5);
      EXPECT_LT(worst_gap(scene, state, 12 * spacing), 0.03) << width << ' ' << depth;
      scene.hydrostatic_start = false;
      EXPECT_GT(worst_gap(scene, make_initial_state(scene), 12 * spacing), 0.06);
    }
  }
}

double speed_after_start(const Scene& scene) {
  SolverSettings settings = settings_for("wcsph");
  apply_preset(Preset::accurate, settings);
  return max_speed(after_steps(*start(scene, settings), 60)) / scene.flow_speed;
}

// Of the speed of a fall from the surface. One particle that is out of place gives five times this.
constexpr double quiet_start = 0.02;

TEST(Packing, StartsWaterAtRestInATankOfAnyLength) {
  for (const double length : {20.15, 20.3, 20.5, 20.7})
    EXPECT_LT(speed_after_start(thick_scene({20, 20, 1}, {length, 30, 0})), quiet_start) << length;
}

TEST(Packing, StartsWaterAtRestOnARampThatEndsAtAPeriodicSide) {
  Scene scene = thick_scene({20, 20, 1}, {20, 30, 0});
  scene.periodic = {true, false, false};
  scene.solids = {turned_about(box_in_cells({-50, -25, 0}, {50, 2.5, 0}), {}, {0, 0, 0.35})};
  scene.solids[0].role = SolidRole::obstacle;
  EXPECT_LT(speed_after_start(scene), quiet_start);
}

/// The mean upward force on the first solid from `from` to `to`, over the weight of its volume of
/// water. A body is held still, with the particles that it has when free.
double buoyancy(Scene scene, const SolverSettings& settings, double from, double to) {
  scene.records_loads = true;
  InitialState initial = make_initial_state(scene);
  for (BodySamples& body : initial.bodies) {
    body.solid.free.reset();
    body.solid.motion = Motion{};
    scene.solids[0] = body.solid;
  }
  const auto simulation = Simulation::create(scene, initial, settings, find_backend("auto"), 1);
  const auto impulse_by = [&](double time) {
    while (simulation->time() < time) simulation->step();
    const WallLoads walls = *simulation->particles().walls;
    double sum = 0;
    for (std::size_t b = 0; b < walls.solid.size(); ++b)
      sum += walls.solid[b] == 0 ? walls.impulse.y[b] : 0;
    return std::pair(sum, simulation->time());
  };
  const auto [first, start] = impulse_by(from);
  const auto [last, end] = impulse_by(to);
  return (last - first) / (end - start) / 9810 /
         WeldedMesh(scene.solids[0].triangles).bulk(2).volume;
}

Scene disc_under_water() {
  Scene scene = tank_scene({24, 26, 1}, {24, 32, 0});
  scene.solids = {solid_sphere("", spacing * Vec3d{12.2, 11.6, 0}, 5 * spacing)};
  scene.solids[0].inset = true;
  scene.solid_gap = 1.1;
  return scene;
}

TEST(Buoyancy, IsRightFromTheStartUnderExtrapolatedWalls) {
  Scene scene = disc_under_water();
  SolverSettings settings = settings_for("wcsph");
  apply_preset(Preset::accurate, scene);
  apply_preset(Preset::accurate, settings);
  EXPECT_NEAR(buoyancy(scene, settings, 0, 0.3), 1, 0.01);
}

// Jammed fluid carries up to 2% of the weight by itself.
TEST(Buoyancy, IsThatOfAFreeBodysVolumeUnderOneLayerAtAnyKernel) {
  for (const auto& [kernel, support] :
       {std::pair(KernelKind::cubic, 2), {KernelKind::wendland, 3}, {KernelKind::quintic, 3}}) {
    Scene scene = disc_under_water();
    scene.solids[0].free = FreeBody{};
    scene.conventions.kernel = kernel;
    scene.conventions.support = support * spacing;
    EXPECT_NEAR(buoyancy(scene, settings_for("iisph"), 2, 4), 1, 0.03) << support;
  }
}

}  // namespace
}  // namespace sphbench::test
