// Bodies far lighter than the fluid, which must give way within the pressure solve.

#include <gmock/gmock.h>

#include <numbers>

#include "solvers/bodies/spatial.hpp"
#include "solvers/options/preset.hpp"
#include "solvers/schemes/solver_table.hpp"
#include "tests/scenes/users_scene.hpp"
#include "tests/support/property.hpp"
#include "tests/support/scenes.hpp"

namespace sphbench::test {
namespace {

constexpr double foam = 10;

Solid free_ball(const Vec3d& centre, double radius, double density) {
  Solid ball = solid_sphere("ball", centre, radius);
  ball.role = SolidRole::obstacle;
  ball.inset = true;
  ball.free = FreeBody{density};
  return ball;
}

/// Water of these many spacings in a tank that is much higher, with a ball in its middle.
Scene ball_in_water(Vec3<std::size_t> water, double radius, double density, Preset preset) {
  const bool flat = water.z == 1;
  Vec3d size = water.as<double>();
  if (flat) size.z = 0;
  Scene scene = tank_scene(water, size + Vec3d{0, 20, 0});
  scene.blocks[0].around = true;
  scene.solid_gap = 1.1;
  scene.solids = {free_ball(spacing / 2 * size, radius, density)};
  apply_preset(preset, scene);
  return scene;
}

SolverSettings settings_under(const Scene& scene, std::string_view solver) {
  SolverSettings settings = settings_for(std::string(solver));
  apply_preset(scene.preset, settings);
  return settings;
}

BodyState body_at(Simulation& simulation, double time) {
  simulation.stop_at(time);
  while (simulation.time() < time) simulation.step();
  return simulation.particles().bodies[0];
}

/// Of the fluid and the bodies, in J.
double energy_of(const Scene& scene, const InitialState& initial, const Particles& state) {
  const auto per_mass = [&](const Vec3d& x, const Vec3d& v) {
    return dot(v, v) / 2 - dot(scene.gravity, x);
  };
  double sum = 0;
  for (std::size_t i = 0; i < state.size(); ++i)
    sum += scene.conventions.mass * per_mass(state.position[i], state.velocity[i]);
  for (std::size_t b = 0; b < state.bodies.size(); ++b)
    sum += initial.bodies[b].mass * per_mass(state.bodies[b].centre, state.bodies[b].velocity);
  return sum;
}

/// Runs the scene, and expects that it never has more energy than at the start.
Particles run_without_gain(const Scene& scene, std::string_view solver, double duration) {
  const InitialState initial = make_initial_state(scene);
  const auto simulation = start(scene, settings_under(scene, solver));
  const double first = energy_of(scene, initial, simulation->particles());
  for (int sample = 1; sample <= 20; ++sample) {
    body_at(*simulation, duration * sample / 20);
    EXPECT_LT(energy_of(scene, initial, simulation->particles()), 1.002 * first) << sample;
  }
  EXPECT_EQ(simulation->count_escaped(), 0);
  return simulation->particles();
}

TEST(SpatialInertia, SolvesForTheAccelerationThatItTurnsIntoTheLoad) {
  expect_property([] {
    const auto any = [] {
      const auto number = [] { return *rc::gen::inRange(-100, 101) / 50.0; };
      return SpatialVector{{number(), number(), number()}, {number(), number(), number()}};
    };
    SpatialInertia inertia{Mat3d::diagonal(0.1), Mat3d::diagonal(0.01)};
    for (int line = *rc::gen::inRange(0, 9); line > 0; --line) inertia.add(3, any());
    const SpatialVector acceleration = any();
    const SpatialVector error = inertia.solve(inertia * acceleration) - acceleration;
    RC_ASSERT(dot(error, error) < 1e-12);
  });
}

// Without viscosity, a = g (rho - rho_b) / (rho_b + C rho). Walls four radii away add up to a tenth
// to C, and a body of so few particles as much again.
void expect_added_mass(Scene scene, std::string_view solver, double added_mass) {
  scene.viscosity = {};
  constexpr double time = 0.08;
  const double density = scene.solids[0].free->density;
  const double expected = 9.81 * (1000 - density) / (density + added_mass * 1000);
  SolverSettings settings = settings_under(scene, solver);
  // With the usual eta the water starts by bouncing, and takes the body along.
  if (capabilities_of(settings.solver).iterative) settings.eta = 1e-4;
  const auto simulation = start(scene, settings);
  EXPECT_NEAR(body_at(*simulation, time).velocity.y / time / expected, 1, 0.2)
      << solver << " at " << density;
}

TEST(LightBody, ADiscStartsWithTheAddedMassOfWhatItDisplaces) {
  for (const double density : {foam, 400.0}) {
    const Scene scene = ball_in_water({40, 40, 1}, 5 * spacing, density, Preset::accurate);
    for (const SolverEntry& solver : solver_table()) expect_added_mass(scene, solver.name, 1);
  }
}

TEST(LightBody, ABallStartsWithHalfOfThat) {
  const Scene scene = ball_in_water({20, 20, 20}, 4 * spacing, foam, Preset::accurate);
  for (const char* solver : {"wcsph", "iisph"}) expect_added_mass(scene, solver, 0.5);
}

TEST(LightBody, EndsAfloatAndMakesNoEnergy) {
  constexpr double radius = 3 * spacing;
  // The disc leaves the water lower by its own area. It then dips in by 7% of its radius.
  const double level = 12 * spacing - std::numbers::pi * radius * radius / (16 * spacing);
  for (const Preset preset : {Preset::published, Preset::accurate}) {
    const Scene scene = ball_in_water({16, 12, 1}, radius, foam, preset);
    for (const SolverEntry& solver : solver_table()) {
      SCOPED_TRACE(std::string(solver.name) + ' ' + name_of(preset_names, preset));
      const BodyState body = run_without_gain(scene, solver.name, 3).bodies[0];
      EXPECT_NEAR(body.centre.y, level + 0.93 * radius, 1.5 * spacing);
    }
  }
}

TEST(LightBody, TwoThatShareTheWaterBetweenThemBothRise) {
  Scene scene = ball_in_water({20, 18, 1}, 3 * spacing, foam, Preset::published);
  scene.solids.push_back(box_solid({0.3, 0.63, -1}, {0.7, 0.78, 1}));
  scene.solids[1].inset = true;
  scene.solids[1].free = FreeBody{foam};
  for (const SolverEntry& solver : solver_table()) {
    SCOPED_TRACE(solver.name);
    for (const BodyState& body : run_without_gain(scene, solver.name, 1.2).bodies)
      EXPECT_GT(body.centre.y, 0.75);
  }
}

TEST(LightBody, UnderALidItKeepsTheFluidOutAndSurvivesACheckpoint) {
  Scene scene = ball_in_water({20, 16, 1}, 4 * spacing, foam, Preset::published);
  scene.tank->high.y = 16 * spacing;
  const SolverSettings settings = settings_under(scene, "iisph");
  const auto whole = start(scene, settings);
  EXPECT_NEAR(body_at(*whole, 1).centre.y, 12 * spacing, spacing);
  EXPECT_LT(whole->compression().mean, 0.0015);
  Snapshot snapshot;
  whole->save(Archive::saving_to(snapshot));
  const auto resumed = Simulation::create(scene, make_initial_state(scene), settings,
                                          find_backend("auto"), 1, Archive::loading_from(snapshot));
  EXPECT_EQ(after_steps(*resumed, 8).position.y, after_steps(*whole, 8).position.y);
}

TEST(LightBody, AViscousFluidStopsItsSpin) {
  Scene scene = ball_in_water({16, 16, 1}, 3 * spacing, foam, Preset::accurate);
  scene.gravity = {};
  scene.no_slip = true;
  scene.viscosity = {ViscosityModel::morris, 0.2};
  scene.solids[0].free->angular_velocity = {0, 0, 5};
  for (const char* solver : {"wcsph", "dfsph"}) {
    const auto simulation = start(scene, settings_under(scene, solver));
    EXPECT_NEAR(body_at(*simulation, 0.2).spin.z, 0, 0.5) << solver;
  }
}

TEST(LightBody, FallsFreelyWhileItIsDry) {
  Scene scene = ball_in_water({8, 4, 1}, 2 * spacing, foam, Preset::accurate);
  scene.solids = {free_ball({0.2, 0.9, 0}, 2 * spacing, foam)};
  const auto simulation = start(scene, settings_under(scene, "dfsph"));
  EXPECT_NEAR(body_at(*simulation, 0.2).velocity.y, -9.81 * 0.2, 1e-5);
}

TEST(LightBody, ExchangesMomentumWithTheFluid) {
  Scene scene = tank_scene({10, 10, 1}, {1, 1, 0});
  scene.tank.reset();
  scene.gravity = {};
  scene.solids = {free_ball({-0.2, 0.3, 0}, 3 * spacing, foam)};
  scene.solids[0].free->velocity = {2, 0, 0};
  const double mass = make_initial_state(scene).bodies[0].mass;
  for (const SolverEntry& solver : solver_table()) {
    const auto simulation =
        start(scene, settings_under(scene, solver.name), find_backend("reference"));
    const Vec3d velocity = body_at(*simulation, 0.15).velocity;
    const Particles state = simulation->particles();
    Vec3d momentum = mass * velocity;
    for (std::size_t i = 0; i < state.size(); ++i)
      momentum += scene.conventions.mass * state.velocity[i];
    EXPECT_LT(velocity.x, 0.5) << solver.name;
    EXPECT_LT(length(momentum - Vec3d{2 * mass, 0, 0}), 1e-6) << solver.name;
  }
}

TEST(LightBody, GoesOnFromACheckpointWithTheSameBits) {
  const Scene scene = ball_in_water({12, 12, 1}, 3 * spacing, foam, Preset::accurate);
  const InitialState initial = make_initial_state(scene);
  for (const SolverEntry& solver : solver_table()) {
    const SolverSettings settings = settings_under(scene, solver.name);
    const auto whole = start(scene, settings);
    after_steps(*whole, 8);
    Snapshot snapshot;
    whole->save(Archive::saving_to(snapshot));
    const auto resumed = Simulation::create(scene, initial, settings, find_backend("auto"), 2,
                                            Archive::loading_from(snapshot));
    EXPECT_EQ(after_steps(*resumed, 8).bodies[0].centre, after_steps(*whole, 8).bodies[0].centre)
        << solver.name;
  }
}

TEST_F(UsersScene, LightBallsAndDiscsRise) {
  for (const char* name : {"light-ball-blows-up", "light-ball-stalls", "light-disc-gains-energy"}) {
    EXPECT_EQ(run(name, "--time 0.5 --no-frames", R"({"samples": 5})"), 0) << name << err;
    EXPECT_EQ(err, "") << name;
    EXPECT_GT(last("y"), 0.7) << name;
    EXPECT_LT(last("energy"), record()["series"]["energy"][0]) << name;
  }
}

}  // namespace
}  // namespace sphbench::test
