#include "solvers/state/skin.hpp"

#include <set>

#include "kernels/base/random.hpp"
#include "solvers/schemes/solver_table.hpp"
#include "solvers/state/fluid.hpp"
#include "tests/support/backends.hpp"
#include "tests/support/methods.hpp"

namespace sphbench::test {
namespace {

std::size_t missed_pairs(const Vec3<float>& x, const VectorField<float>& others, std::size_t own,
                         const std::vector<Index>& listed, double support) {
  const std::set<Index> found(listed.begin(), listed.end());
  std::size_t missed = 0;
  for (Index j = 0; j < others.size(); ++j) {
    if (j != own && length(x - others[j]) < 0.9999 * support && !found.contains(j)) ++missed;
  }
  return missed;
}

std::size_t missed_pairs(Fluid<float>& fluid) {
  const double support = fluid.scene.conventions.support;
  const VectorField<float>& walls = fluid.boundary().position;
  std::size_t missed = 0;
  for (Index i = 0; i < fluid.size(); ++i) {
    const Neighbourhood<float>& lists = fluid.neighbourhood();
    missed +=
        missed_pairs(fluid.position[i], fluid.position, i, lists.fluid_neighbours(i), support) +
        missed_pairs(fluid.position[i], walls, walls.size(), lists.boundary_neighbours(i), support);
  }
  return missed;
}

TEST(ListsWithASkin, MissNoPairHoweverParticlesMove) {
  for (const std::size_t layers : {1U, 5U}) {
    const Scene scene = tank_scene({6, 6, layers}, {8, 8, layers > 1 ? 5.0 : 0.0});
    const int dim = scene.conventions.dim;
    for (std::uint64_t seed = 0; seed < 6; ++seed) {
      Fluid<float> fluid(scene, make_initial_state(scene), find_backend("auto"), 1, spacing / 8);
      Random random(seed);
      // Half of the seeds move all particles alike, so that only the walls close in.
      const Vec3d together = random.vector(dim);
      for (std::size_t i = 0; i < fluid.size(); ++i) {
        fluid.position.write().add(i, (0.4 * spacing * random.vector(dim)).as<float>());
        fluid.velocity.set(i, (seed % 2 == 0 ? random.vector(dim) : together).as<float>());
      }
      constexpr auto travel = static_cast<float>(spacing / 100);
      constexpr int steps = 30;
      int searches = 0;
      for (int step = 0; step < steps; ++step) {
        for (std::size_t i = 0; i < fluid.size(); ++i)
          fluid.position.write().add(i, travel * fluid.velocity[i]);
        searches += fluid.search(travel) ? 1 : 0;
        ASSERT_EQ(missed_pairs(fluid), 0) << "seed " << seed << ", step " << step;
      }
      EXPECT_LT(searches, steps / 3);
    }
  }
}

TEST(ListsWithASkin, AreNotMadeForParticlesThatWouldOutrunThem) {
  const Scene scene = tank_scene({6, 6, 1}, {8, 8, 0});
  Fluid<float> fluid(scene, make_initial_state(scene), find_backend("auto"), 1, spacing / 8);
  EXPECT_TRUE(fluid.search(spacing / 10));
  EXPECT_TRUE(fluid.search(spacing / 20));
  EXPECT_FALSE(fluid.search(spacing / 20));
}

class WcsphWithASkin : public OnEachBackend {};

// `reference` searches in every step, so a pass that counted a pair past the support would show.
TEST_P(WcsphWithASkin, MovesAsWithoutOneUnderEveryMethod) {
  if (backend().simd == nullptr) GTEST_SKIP() << "only the SIMD back ends have a skin";
  for (const Method& method : methods()) {
    SCOPED_TRACE(method.name);
    Scene scene = tank_scene({6, 6, 1}, {10, 14, 0});
    SolverSettings settings = settings_for("wcsph");
    method.choose(scene, settings);
    if (!refusal(scene, settings).empty() || settings.cut_off) continue;
    settings.damped_start = false;
    InitialState initial = make_initial_state(scene);
    Random random(1);
    for (std::size_t i = 0; i < initial.position.size(); ++i) {
      initial.position.write().add(i, 0.04 * spacing * random.vector(2));
      initial.velocity.set(i, 0.3 * random.vector(2));
    }
    const auto run_on = [&](const Backend& chosen) {
      return after_steps(*Simulation::create(scene, initial, settings, chosen, 1), 20);
    };
    const Particles expected = run_on(find_backend("reference"));
    const Particles found = run_on(backend());
    // Float rounding, grown over these steps.
    for (std::size_t i = 0; i < found.size(); ++i)
      ASSERT_LT(length(found.position[i] - expected.position[i]), 1e-3 * spacing) << i;
  }
}

SPHBENCH_ON_EACH_BACKEND(WcsphWithASkin);

}  // namespace
}  // namespace sphbench::test
