// The parts of the accurate preset, each against what it is there for.

#include <gmock/gmock.h>

#include <algorithm>
#include <numbers>

#include "kernels/base/random.hpp"
#include "solvers/schemes/solver_table.hpp"
#include "solvers/setup/lattice.hpp"
#include "tests/support/methods.hpp"

namespace sphbench::test {
namespace {

using testing::HasSubstr;

struct AccurateRun {
  AccurateRun(Scene given, std::string_view solver)
      : scene(std::move(given)), settings(settings_for(std::string(solver))) {
    apply_preset(Preset::accurate, scene);
    apply_preset(Preset::accurate, settings);
  }

  Particles until(double time, const char* backend = "auto") const {
    const auto simulation = start(scene, settings, find_backend(backend));
    simulation->stop_at(time);
    while (simulation->time() < (1 - 1e-6) * time) simulation->step();
    return simulation->particles();
  }

  Scene scene;
  SolverSettings settings;
};

Scene weightless_block(std::size_t side) {
  Scene scene = tank_scene({side, side, 1}, {1, 1, 0});
  scene.tank.reset();
  scene.gravity = {};
  scene.viscosity = {};
  scene.flow_speed = 1;
  return scene;
}

double mean_of_field(const Field<double>& values) {
  double sum = 0;
  for (const double value : values) sum += value;
  return sum / static_cast<double>(values.size());
}

TEST(Verlet, FallsAlongTheExactParabolaWhereEulerIsHalfAStepAhead) {
  AccurateRun run(weightless_block(1), "wcsph");
  run.scene.gravity = {0, -10, 0};
  run.scene.flow_speed = 2;
  run.settings.fixed_dt = 1e-3;
  const Particles verlet = run.until(0.1, "reference");
  EXPECT_NEAR(verlet.position.y[0], spacing / 2 - 0.05, 1e-12);
  EXPECT_NEAR(verlet.velocity.y[0], -1, 1e-12);
  run.settings.integrator = Integrator::euler;
  EXPECT_NEAR(run.until(0.1, "reference").position.y[0], spacing / 2 - 0.0505, 1e-12);
}

// Halving the step divides the change that it makes by 2^order.
TEST(Verlet, IsOfSecondOrderInAViscousDropAndEulerOfFirst) {
  AccurateRun run(weightless_block(8), "wcsph");
  run.scene.blocks[0].strain_rate = {-1, 0.5, 0};
  run.scene.viscosity = {ViscosityModel::morris, 0.02};
  run.settings.density_diffusion = run.settings.shifting = 0;
  const auto order = [&] {
    std::vector<Particles> ends;
    for (const double dt : {1e-3, 5e-4, 2.5e-4}) {
      run.settings.fixed_dt = dt;
      ends.push_back(run.until(0.05, "reference"));
    }
    const auto change = [&](std::size_t k) {
      double sum = 0;
      for (std::size_t i = 0; i < ends[k].size(); ++i)
        sum += length(ends[k].velocity[i] - ends[k + 1].velocity[i]);
      return sum;
    };
    return std::log2(change(0) / change(1));
  };
  EXPECT_NEAR(order(), 2, 0.2);
  run.settings.integrator = Integrator::euler;
  EXPECT_NEAR(order(), 1, 0.2);
}

TEST(EvolvedDensity, StartsAtRestAlsoAtTheSurfaceAndFollowsACompression) {
  AccurateRun run(weightless_block(9), "wcsph");
  for (const double density : run.until(0, "reference").density) EXPECT_NEAR(density, 1000, 1e-9);
  // So soft that the block shrinks freely, by 0.1% each way. The kernel's gradient is within 2%.
  run.scene.blocks[0].strain_rate = {-1, -1, 0};
  run.settings.stiffness = 1e-6;
  run.settings.fixed_dt = 1e-4;
  run.settings.shifting = 0;
  EXPECT_NEAR(run.until(1e-3, "reference").density[40], 1002, 0.04);
}

// The limits are those of hydrostatic-tank for the iterative solvers, and a speed that would lift
// the water by a thousandth of its depth.
TEST(AccuratePreset, KeepsStillWaterStillOnEverySolverAxisAndScale) {
  Random random(20);
  int turn = 0;
  for (const SolverEntry& solver : solver_table()) {
    for (const int dim : {2, 3}) {
      const int up = turn++ % dim;
      const double d = std::pow(10, 3 * random.vector(2).x - 1);
      SCOPED_TRACE(testing::Message() << solver.name << dim << " up " << up << " spacing " << d);
      Vec3<std::size_t> count{6, 6, dim == 3 ? 6U : 1U};
      count[up] = 10;
      Scene scene = tank_scene(count, {1, 1, dim == 3 ? 1.0 : 0.0});
      scene.conventions = Conventions::for_spacing(d, dim, 800);
      scene.blocks[0].first = (d / spacing) * scene.blocks[0].first;
      scene.tank->high = d * Vec3d{6, 6, dim == 3 ? 6.0 : 0.0};
      scene.tank->high[up] = 15 * d;
      scene.gravity = {};
      scene.gravity[up] = -3.7;
      scene.flow_speed = std::sqrt(2 * 3.7 * 10 * d);
      scene.viscosity.coefficient = 0.02;
      const Particles end = AccurateRun(scene, solver.name).until(25 * d / scene.flow_speed);
      double squares = 0;
      for (std::size_t i = 0; i < end.size(); ++i)
        squares +=
            std::pow(end.pressure[i] / (8000 * 3.7 * d) - 1 + end.position[i][up] / (10 * d), 2);
      EXPECT_LT(std::sqrt(squares / static_cast<double>(end.size())), 0.05);
      EXPECT_LT(max_speed(end), std::sqrt(1e-3) * scene.flow_speed);
    }
  }
}

TEST(AccuratePreset, GivesAPairThatBarelyTouchesNoMorePressureThanBulkWouldGet) {
  for (const char* solver : {"iisph", "isph", "dfsph"}) {
    Scene scene = weightless_block(1);
    scene.blocks.push_back(scene.blocks[0]);
    scene.blocks[1].first.x += 2.5 * spacing;
    scene.blocks[1].velocity = {1, 0, 0};
    const Particles end = AccurateRun(scene, solver).until(0.1);
    // Tension may slow them, but must not hold them together or throw them back.
    EXPECT_GT(end.position.x[1] - end.position.x[0], 3 * spacing) << solver;
    EXPECT_LE(max_speed(end), 1) << solver;
  }
}

/// A vortex in a periodic square, whose pressure is lowest at its cores.
AccurateRun vortex(std::string_view solver) {
  constexpr std::size_t side = 20;
  AccurateRun run(weightless_block(side), solver);
  Scene& scene = run.scene;
  scene.tank = Box{{}, {1, 1, 0}};
  scene.periodic = {true, true, false};
  scene.viscosity = {ViscosityModel::morris, 0.002};
  ParticleSet set{"vortex", {}, {}};
  const VectorField<double> sites = make_initial_state(scene).position;
  for (std::size_t i = 0; i < sites.size(); ++i) {
    const Vec3d x = 2 * std::numbers::pi * sites[i];
    set.position.push_back(sites[i]);
    set.velocity.push_back({-std::cos(x.x) * std::sin(x.y), std::sin(x.x) * std::cos(x.y), 0});
  }
  scene.blocks.clear();
  scene.particle_sets = {set};
  return run;
}

double closest_pair(const Particles& particles) {
  double closest = HUGE_VAL;
  for (std::size_t i = 0; i < particles.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j)
      closest = std::min(closest, length(particles.position[i] - particles.position[j]));
  }
  return closest;
}

// In theory the pressure swings between -500 and 500 Pa at first, about a mean of zero.
TEST(AccuratePreset, LetsAnEnclosedFluidPullAndHoldsItsMeanPressure) {
  for (const SolverEntry& solver : solver_table()) {
    const Particles end = vortex(solver.name).until(0.5);
    EXPECT_LT(*std::min_element(end.pressure.begin(), end.pressure.end()), -250) << solver.name;
    EXPECT_NEAR(mean_of_field(end.pressure), 0, 25) << solver.name;
  }
}

TEST(Shifting, KeepsAVortexsParticlesApart) {
  AccurateRun run = vortex("wcsph");
  EXPECT_GT(closest_pair(run.until(0.3)), 0.5 * spacing);
  run.settings.shifting = 0;
  EXPECT_LT(closest_pair(run.until(0.3)), 0.5 * spacing);
}

// A column that spreads to a third of its height gains much surface, for which the continuity
// equation gives up a quarter of a layer: 2% here. What is left must be under WCSPH's own 1%.
TEST(Shifting, GivesBackTheVolumeThatNewSurfaceTakes) {
  AccurateRun run(tank_scene({12, 36, 1}, {36, 50, 0}), "wcsph");
  run.scene.settle_time = 3;
  run.scene.settle_damping = 6;  // About critical for its slosh.
  const auto height = [&] { return 2 * mean_of_field(run.until(3).position.y) / (12 * spacing); };
  EXPECT_NEAR(height(), 1, 0.01);
}

// Spray that kept its distances would stand twice as high. A tenth is the most that an offset
// takes.
TEST(AccuratePreset, LetsASplashSettleToItsOwnVolume) {
  for (const char* solver : {"wcsph", "isph"}) {
    AccurateRun run(tank_scene({6, 30, 1}, {20, 40, 0}), solver);
    run.scene.blocks[0].first += spacing * Vec3d{7, 5, 0};
    run.scene.blocks[0].velocity = {0, -3, 0};
    run.scene.viscosity = {};
    run.scene.flow_speed = 6.6;
    EXPECT_NEAR(2 * mean_of_field(run.until(6).position.y) / (9 * spacing), 1, 0.1) << solver;
  }
}

// Friction of mu du/dn alone would give -2 mu spin V. The layer's own error is a spacing over the
// radius of that.
TEST(WallFriction, GivesNoTorqueInARigidTurn) {
  constexpr double spin = 1, radius = 8 * spacing, nu = 0.05;
  AccurateRun run(weightless_block(16), "wcsph");
  run.scene.blocks[0].round = true;
  run.scene.blocks[0].angular_velocity = {0, 0, spin};
  const Vec3d centre{radius, radius, 0};
  Solid drum = solid_cylinder("drum", centre - Vec3d{0, 0, 1}, centre + Vec3d{0, 0, 1}, radius);
  drum.role = SolidRole::container;
  drum.motion = Motion{.angular_velocity = {0, 0, spin}};
  run.scene.solids = {drum};
  run.scene.viscosity = {ViscosityModel::morris, nu};
  run.scene.no_slip = run.scene.records_loads = true;
  const auto simulation = start(run.scene, run.settings);
  after_steps(*simulation, 400);
  const Particles before = simulation->particles();
  double torque = 0;
  WallLoads last = *before.walls;
  for (int step = 0; step < 50; ++step) {
    const WallLoads now = *after_steps(*simulation, 1).walls;
    for (std::size_t b = 0; b < now.position.size(); ++b)
      torque += cross(last.position[b] - centre, now.impulse[b] - last.impulse[b]).z;
    last = now;
  }
  const double missing_stress = 2 * 1000 * nu * spin * std::numbers::pi * radius * radius;
  EXPECT_NEAR(torque / (simulation->time() - before.time), 0, missing_stress / 8);
}

TEST(AccuratePreset, LetsAHeavyBoxLandOnTheFloor) {
  for (const char* solver : {"pcisph", "iisph", "dfsph"}) {
    AccurateRun run(tank_scene({20, 15, 1}, {20, 30, 0}), solver);
    run.scene.viscosity = {};
    run.scene.solids = {box_solid(spacing * Vec3d{6.7, 6.7, -9}, spacing * Vec3d{13.7, 10, 9})};
    run.scene.solids[0].free = FreeBody{8000};
    // It rests on the floor, or on a layer of trapped fluid.
    EXPECT_NEAR(run.until(1).bodies[0].centre.y / spacing, 1.65, 1.1) << solver;
  }
}

TEST(EvolvedDensity, TakesNoNewLayerOfAJetForACompression) {
  for (const char* solver : {"wcsph", "pcisph", "iisph"}) {
    Scene scene = weightless_block(1);
    scene.blocks.clear();
    scene.emitters = {{{}, {1, 0, 0}, {0, 1, 0}, 8, 1, 0, 1}};
    const Particles jet = AccurateRun(scene, solver).until(1);
    ASSERT_GE(jet.size(), 160);
    // One layer adds a fifth to its neighbours' sums, and would throw them at twice the jet's
    // speed.
    EXPECT_LT(*std::max_element(jet.density.begin(), jet.density.end()), 1010) << solver;
    EXPECT_NEAR(mean_of_field(jet.velocity.x), 1, 0.1) << solver;
  }
}

// So soft that pressure does nothing, the drop passes the wall unless the barrier stops it.
TEST(WallBarrier, StopsADropCountsThatAndGivesTheWallItsMomentum) {
  for (const double depth : {0.0, 8.0}) {
    AccurateRun run(tank_scene({1, 1, 1}, {8, 8, depth}), "wcsph");
    run.scene.gravity = {};
    run.scene.viscosity = {};
    run.scene.records_loads = true;
    run.scene.hydrostatic_start = false;
    // Over a hole in the wall's first layer.
    run.scene.blocks[0].first = spacing * Vec3d{4, 2, depth / 2};
    run.scene.blocks[0].velocity = {0, -1, 0};
    run.settings.stiffness = 1e-6;
    run.settings.fixed_dt = 0.1 * spacing;
    const auto simulation = start(run.scene, run.settings);
    const Particles end = after_steps(*simulation, 50);
    EXPECT_GT(end.position.y[0], -spacing / 2);
    EXPECT_GT(simulation->figures().at("position-corrections"), 0);
    const double mass = run.scene.conventions.mass;
    double impulse = 0;
    for (const double part : end.walls->impulse.y) impulse += part;
    EXPECT_NEAR(impulse, -mass, 1e-4 * mass);
  }
}

TEST(AccuratePreset, NamesAPartThatAnotherLacksOrExcludes) {
  const auto refusal_with = [](const char* solver, auto change) {
    AccurateRun run(weightless_block(2), solver);
    EXPECT_EQ(refusal(run.scene, run.settings), "");
    change(run.scene, run.settings);
    return refusal(run.scene, run.settings);
  };
  using S = SolverSettings;
  EXPECT_THAT(refusal_with("iisph", [](Scene&, S& s) { s.evolved_density = false; }),
              HasSubstr("density diffusion needs"));
  EXPECT_THAT(
      refusal_with("wcsph",
                   [](Scene&, S& s) { s.evolved_density = false, s.density_diffusion = 0; }),
      HasSubstr("hydrostatic start"));
  EXPECT_THAT(refusal_with("wcsph", [](Scene&, S& s) { s.density_form = DensityForm::continuity; }),
              HasSubstr("continuity"));
  EXPECT_THAT(refusal_with("iisph", [](Scene&, S& s) { s.pressure_solve = PressureSolve::cg; }),
              HasSubstr("unsymmetric"));
  EXPECT_THAT(refusal_with("wcsph", [](Scene&, S& s) { s.cut_off = 0.1; }), HasSubstr("cut-off"));
  EXPECT_THAT(
      refusal_with("wcsph", [](Scene& c, S&) { c.walls = WallModel::penalty, c.no_slip = true; }),
      HasSubstr("cannot drag"));
}

}  // namespace
}  // namespace sphbench::test
