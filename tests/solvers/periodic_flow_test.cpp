#include <numbers>

#include "kernels/base/random.hpp"
#include "solvers/schemes/solver_table.hpp"
#include "tests/support/backends.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/methods.hpp"

namespace sphbench::test {
namespace {

constexpr double stream_speed = 1;

/// Periodic along x and z, and along y too unless it has a floor. The fluid streams through the
/// sides, swirls, and starts off its lattice.
struct PeriodicFlow {
  PeriodicFlow(const Method& method, int dim, bool has_floor)
      : scene(
            tank_scene({7, 6, dim == 3 ? 4U : 1U}, {7, has_floor ? 12.0 : 6, dim == 3 ? 4.0 : 0})),
        settings(settings_for(method.solver)) {
    scene.periodic = {true, !has_floor, true};
    if (!has_floor) scene.gravity = {};
    method.choose(scene, settings);
    // A period needs two supports.
    if (dim == 3 && scene.preset == Preset::accurate) {
      scene.tank->high.z = 6 * spacing;
      for (FluidBlock& block : scene.blocks) block.count.z = 6;
    }
    // Rounding must not decide how far a step or a solve goes.
    settings.fixed_dt = method.solver == "wcsph" ? 2.5e-4 : 2e-3;
    settings.min_iterations = settings.max_iterations = 4;
    initial = make_initial_state(scene);
    Random random(3);
    for (std::size_t i = 0; i < initial.position.size(); ++i) {
      const double phase = 2 * std::numbers::pi * initial.position.x[i] / (7 * spacing);
      initial.velocity.set(i, stream_speed * Vec3d{1, 0.3 * std::sin(phase), dim == 3 ? -0.5 : 0} +
                                  0.1 * random.vector(dim));
      initial.position.set(i, initial.position[i] + 0.05 * spacing * random.vector(dim));
    }
  }

  /// The same particles and walls in a box that starts elsewhere.
  void move_seam(const Vec3d& by) {
    const Vec3d shift = by - scene.period().across(by);
    scene.tank = Box{scene.tank->low + shift, scene.tank->high + shift};
    initial.enclosure.reset();
  }

  Particles after(int steps, const Backend& backend, int threads = 1) const {
    return after_steps(*Simulation::create(scene, initial, settings, backend, threads), steps);
  }

  Scene scene;
  SolverSettings settings;
  InitialState initial;
};

double largest_distance(const VectorField<double>& a, const VectorField<double>& b,
                        const Period& period = {}) {
  double largest = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    const double gap = length(period.shortest(a[i] - b[i]));
    if (!(gap <= largest)) largest = gap;
  }
  return largest;
}

Vec3d mean_momentum(const Scene& scene, const Particles& p) {
  Vec3d sum;
  for (std::size_t i = 0; i < p.size(); ++i)
    sum += scene.mass_ratio(p.material.empty() ? 0 : p.material[i]) * p.velocity[i];
  return sum / static_cast<double>(p.size());
}

class PeriodicFlows : public OnEachBackend {
 protected:
  // A position is rounded by 1e-7 of the box, or 1e-6 of a spacing, and a solve turns that into a
  // speed of 1e-6 spacings a step: 3e-5 m/s. A dozen steps stay under 30 times that, and a pair
  // that is missed changes a speed by 0.01 m/s or more.
  static double rounding() { return backend().double_precision ? 1e-11 : 1e-3; }
  static constexpr int steps = 12;
  static constexpr Vec3d elsewhere{0.137, 0.211, -0.083};
};

TEST_P(PeriodicFlows, AreTheSameWhereverTheSeamLies) {
  int dim = 2;
  for (const Method& method : methods()) {
    SCOPED_TRACE(method.name);
    dim = 5 - dim;
    PeriodicFlow flow(method, dim, true);
    const Particles first = flow.after(steps, backend());
    flow.move_seam(elsewhere);
    const Particles second = flow.after(steps, backend(), 2);
    EXPECT_LT(largest_distance(first.velocity, second.velocity), rounding() * stream_speed);
    EXPECT_LT(largest_distance(first.position, second.position, flow.scene.period()),
              rounding() * spacing);
    EXPECT_GT(largest_distance(first.position, second.position), 3 * spacing);
    for (std::size_t i = 0; first.matter && i < first.size(); ++i)
      EXPECT_NEAR(first.matter->temperature[i], second.matter->temperature[i], 50 * rounding());
  }
}

TEST_P(PeriodicFlows, ConserveMomentumOnEverySolver) {
  for (const SolverEntry& solver : solver_table()) {
    for (const int dim : {2, 3}) {
      SCOPED_TRACE(std::string(solver.name) + std::to_string(dim));
      const PeriodicFlow flow({"", std::string(solver.name)}, dim, false);
      const Particles start = flow.after(0, backend());
      const Particles end = flow.after(2 * steps, backend());
      // Roundings cancel in the mean, which is thus ten times as good as one particle.
      EXPECT_LT(length(mean_momentum(flow.scene, end) - mean_momentum(flow.scene, start)),
                rounding() / 10 * stream_speed);
      EXPECT_GT(largest_distance(start.velocity, end.velocity), 0.01 * stream_speed);
    }
  }
}

TEST_P(PeriodicFlows, AFullLatticeHasNoEdge) {
  Scene scene = tank_scene({4, 5, 9}, {4, 5, 9});
  scene.periodic = {true, true, true};
  const Particles lattice = start(scene, settings_for("iisph"), backend())->particles();
  ASSERT_EQ(lattice.size(), 180);
  for (const double density : lattice.density) EXPECT_NEAR(density, 1000, 0.05);
}

// u = U sin(k y) decays as exp(-nu k^2 t). At 32 particles a wavelength, the lattice's Laplacian is
// 1.3% too strong at most, and smoothing takes about (k d)^2 / 10 = 0.4% off.
TEST_P(PeriodicFlows, AShearWaveDecaysAtTheTextbookRateUnderMorrisViscosity) {
  for (const std::size_t depth : {0, 4}) {
    Scene scene =
        tank_scene({4, 32, std::max<std::size_t>(depth, 1)}, {4, 32, static_cast<double>(depth)});
    scene.periodic = {true, true, true};
    scene.gravity = {};
    // The 2D lattice sums to 0.09% too much, whose pressure would push the shear along by 4%.
    if (depth == 0) {
      EXPECT_THAT(make_initial_state(scene).warnings,
                  testing::Contains(HasSubstr("mass_in_cells 0.99913")));
      scene.conventions.mass *= 0.99913;
    }
    const double nu = 0.05;
    scene.viscosity = {ViscosityModel::morris, nu};
    InitialState initial = make_initial_state(scene);
    EXPECT_THAT(initial.warnings, testing::IsEmpty());
    const double k = 2 * std::numbers::pi / (32 * spacing);
    for (std::size_t i = 0; i < initial.position.size(); ++i)
      initial.velocity.x[i] = 0.01 * std::sin(k * initial.position.y[i]);
    const auto simulation = Simulation::create(scene, initial, settings_for("iisph"), backend(), 1);
    const Particles end = after_steps(*simulation, 30);
    double projection = 0;
    double norm = 0;
    for (std::size_t i = 0; i < end.size(); ++i) {
      projection += end.velocity.x[i] * initial.velocity.x[i];
      norm += initial.velocity.x[i] * initial.velocity.x[i];
    }
    EXPECT_NEAR(-std::log(projection / norm) / (nu * k * k * end.time), 1, 0.02);
  }
}

TEST_P(PeriodicFlows, GravityAlongThePeriodIsNoRunaway) {
  Scene scene = tank_scene({6, 6, 1}, {6, 6, 0});
  scene.periodic = {true, true, false};
  scene.flow_speed = 0.05;
  scene.max_dt = 0.005;
  scene.duration = 0.01;  // The library may step on past it.
  const auto simulation = start(scene, settings_for("iisph"), backend());
  while (simulation->time() < 1) simulation->step();
  EXPECT_NEAR(simulation->particles().velocity.y[0], -9.81 * simulation->time(), 0.01);
  EXPECT_EQ(simulation->count_escaped(), 0);
}

TEST_P(PeriodicFlows, BodiesFloatAndCollideAcrossTheSeam) {
  const auto run = [&](double seam) {
    Scene scene = tank_scene({24, 4, 1}, {24, 14, 0});
    scene.periodic = {true, false, false};
    for (const double x : {0.3, 0.57}) {
      Solid& box = scene.solids.emplace_back(box_solid({x, 0.22, -1}, {x + 0.2, 0.37, 1}));
      box.role = SolidRole::obstacle;
      box.free = FreeBody{800, {x < 0.5 ? 1.0 : -1.0, -1, 0}, {0, 0, 1}, 0.5};
    }
    InitialState initial = make_initial_state(scene);
    initial.enclosure.reset();
    scene.tank->low.x += seam;
    scene.tank->high.x += seam;
    SolverSettings settings = settings_for("iisph");
    settings.fixed_dt = 2e-3;
    settings.min_iterations = settings.max_iterations = 4;
    return after_steps(*Simulation::create(scene, initial, settings, backend(), 1), steps).bodies;
  };
  const std::vector<BodyState> inside = run(0);
  EXPECT_LT(inside[0].velocity.x, 0.5) << "they have not met";
  // Through the first body, and between the two.
  for (const double seam : {0.41, 0.535}) {
    const std::vector<BodyState> across = run(seam);
    for (std::size_t b = 0; b < 2; ++b) {
      EXPECT_LT(length(across[b].velocity - inside[b].velocity), rounding());
      EXPECT_LT(length(across[b].spin - inside[b].spin) * 0.1, rounding());
    }
  }
}

SPHBENCH_ON_EACH_BACKEND(PeriodicFlows);

TEST(PeriodicSides, RefuseSolidMaterialsByName) {
  Scene scene = tank_scene({6, 6, 1}, {6, 6, 0});
  scene.periodic = {true, false, false};
  scene.materials = {{"rubber", 1000, 0, 1e300, SolidState{}}};
  EXPECT_THAT(error_of([&] { start(scene, settings_for("wcsph")); }),
              HasSubstr("solid materials take no periodic sides"));
}

}  // namespace
}  // namespace sphbench::test
