#include "solvers/setup/rank_refusal.hpp"
#include "solvers/state/fluid.hpp"
#include "tests/support/backends.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/methods.hpp"
#include "tests/support/thread_ranks.hpp"

namespace sphbench::test {
namespace {

/// All that a simulation shows, of all ranks.
struct Outcome {
  std::vector<double> state;
  Figures figures;
  std::vector<RankFigures> parts;
  /// What each rank owned after the first step.
  std::vector<double> first_loads;
};

Outcome outcome_of(Simulation& simulation, Communicator& ranks) {
  Outcome outcome{
      {}, simulation.figures(), ranks.gather(std::vector{simulation.rank_figures()}), {}};
  const Particles p = simulation.particles();
  const auto append = [&](const auto& values) {
    outcome.state.insert(outcome.state.end(), values.begin(), values.end());
  };
  for (const Field<double>* field : {&p.position.x, &p.position.y, &p.position.z, &p.velocity.x,
                                     &p.velocity.y, &p.velocity.z, &p.density, &p.pressure})
    append(ranks.gather(std::vector<double>(field->begin(), field->end())));
  for (const BodyState& body : p.bodies)
    append(std::array{body.centre.x, body.centre.y, body.velocity.y, body.spin.z});
  if (p.walls) append(p.walls->impulse.x), append(p.walls->impulse.y);
  append(std::array{simulation.time(), simulation.compression().mean,
                    static_cast<double>(simulation.count_escaped())});
  return outcome;
}

struct Trial {
  Scene scene;
  SolverSettings settings;
  int steps = 20;
  Backend backend = find_backend("auto");

  Outcome on(std::size_t count, int threads = 1) const {
    return on_ranks(count, [&](Communicator& ranks) {
      const auto simulation =
          Simulation::create(scene, make_initial_state(scene, ranks), settings, backend, threads);
      simulation->step();
      const auto first_loads = ranks.gather(std::vector{simulation->rank_figures().particles});
      for (int step = 1; step < steps; ++step) simulation->step();
      Outcome outcome = outcome_of(*simulation, ranks);
      outcome.first_loads = first_loads;
      return outcome;
    })[count - 1];
  }

  void expect_equal_on(std::initializer_list<std::size_t> counts) const {
    const Outcome alone = on(1);
    for (const std::size_t count : counts) {
      const Outcome shared = on(count, count == 2 ? 2 : 1);
      EXPECT_TRUE(shared.state == alone.state) << count << " ranks";
      EXPECT_EQ(shared.figures, alone.figures) << count << " ranks";
    }
  }
};

class Ranks : public OnEachBackend {};

TEST_P(Ranks, GiveTheBitsOfOneUnderEveryMethod) {
  for (const Method& method : methods_with_state()) {
    SCOPED_TRACE(method.name);
    Trial trial{tank_scene({28, 6, 1}, {34, 14, 0}), settings_for(method.solver), 16, backend()};
    trial.scene.blocks[0].velocity = {1.5, 0, 0};
    method.choose(trial.scene, trial.settings);
    if (trial.scene.has_matter() || trial.scene.agitation > 0) {
      EXPECT_THAT(refusal_of_ranks(trial.scene), HasSubstr("several ranks cannot share"));
    } else {
      trial.expect_equal_on({3});
    }
  }
}

SPHBENCH_ON_EACH_BACKEND(Ranks);

class RanksOfEachSolver : public testing::TestWithParam<const char*> {};

// The block lies in one tile, and then runs along 20 of them.
TEST_P(RanksOfEachSolver, StartEmptyAndAreAllCrossedByTheFluid) {
  Trial trial{tank_scene({12, 7, 1}, {320, 24, 0}), settings_for(GetParam()), 900};
  trial.scene.blocks[0].velocity = {5, 0, 0};
  trial.scene.blocks[0].strain_rate = {12, 0, 0};
  trial.scene.flow_speed = 4;
  const Outcome alone = trial.on(1);
  for (const std::size_t count : {2U, 3U, 5U}) {
    const Outcome shared = trial.on(count);
    EXPECT_TRUE(shared.state == alone.state) << count << " ranks";
    EXPECT_GT(std::ranges::count(shared.first_loads, 0), 0);
    for (const RankFigures& part : shared.parts) {
      EXPECT_GT(part.particles, 0) << count << " ranks";
      EXPECT_GT(part.ghosts, 0);
      EXPECT_GT(part.balances, 1);
    }
  }
}

TEST_P(RanksOfEachSolver, AgreeInSpaceThatRepeatsAlongEveryAxis) {
  // No period is a whole number of cells, so a cell of images draws on several tiles.
  Trial trial{tank_scene({19, 9, 9}, {19, 11, 9}), settings_for(GetParam()), 25};
  trial.scene.periodic = {true, true, true};
  trial.scene.blocks[0].velocity = {-2, 1, 3};
  trial.scene.blocks[0].angular_velocity = {1, 2, 3};
  trial.expect_equal_on({2, 5});
}

TEST_P(RanksOfEachSolver, AgreeOnLightBodiesAndLoadsUnderBothPresets) {
  for (const bool is_accurate : {false, true}) {
    SCOPED_TRACE(is_accurate ? "accurate" : "published");
    Trial trial{tank_scene({40, 14, 1}, {40, 30, 0}), settings_for(GetParam()), 20};
    trial.scene.periodic = {true, false, false};
    if (is_accurate) choose_accurate(trial.scene, trial.settings);
    trial.scene.records_loads = true;
    trial.scene.solids = {box_solid({0.62, 0.31, -1}, {1.33, 0.52, 1}),
                          box_solid({1.75, 0.55, -1}, {1.97, 0.9, 1})};
    for (Solid& solid : trial.scene.solids) solid.role = SolidRole::obstacle;
    trial.scene.solids[0].free = FreeBody{100, {1, 0, 0}, {0, 0, 2}};
    trial.scene.solids[1].free = FreeBody{2000, {4, -6, 0}, {}};
    trial.expect_equal_on({2, 5});
  }
}

INSTANTIATE_TEST_SUITE_P(All, RanksOfEachSolver,
                         testing::Values("wcsph", "pcisph", "iisph", "isph", "dfsph"));

TEST(SharedScene, StartFromTheSamePressureWhereFluidsStandSideBySide) {
  Scene scene = tank_scene({10, 12, 6}, {40, 30, 6});
  SolverSettings settings;
  choose_accurate(scene, settings);
  scene.materials = {{"heavy", 1000, 0.01}, {"light", 300, 0.02}};
  for (const Vec3d shift : {Vec3d{10, 0, 0}, Vec3d{3, 12, 0}, Vec3d{28, 0, 0}, Vec3d{28, 16, 0}}) {
    FluidBlock block = scene.blocks[0];
    block.first += spacing * shift;
    block.material = scene.blocks.size() % 2;
    scene.blocks.push_back(block);
  }
  const auto pressure_on = [&](std::size_t count) {
    return on_ranks(count, [&](Communicator& ranks) {
      const Field<double> own = make_initial_state(scene, ranks).pressure;
      EXPECT_LE(own.size(), 3600 / count + 1);
      return ranks.gather(std::vector<double>(own.begin(), own.end()));
    })[0];
  };
  const std::vector<double> alone = pressure_on(1);
  EXPECT_GT(alone.front(), 0);
  EXPECT_EQ(alone.back(), 0) << "the last block falls freely";
  for (const std::size_t count : {2U, 7U}) EXPECT_TRUE(pressure_on(count) == alone) << count;
}

TEST(SharedScene, IsDividedAnewWhenItIsResumed) {
  // By the time it is saved, the block has left the tiles in which it began.
  const Scene scene = tank_scene({64, 8, 1}, {400, 16, 0});
  on_ranks(4, [&](Communicator& ranks) {
    const InitialState initial = make_initial_state(scene, ranks);
    Fluid<float> first(scene, initial, find_backend("auto"), 1);
    for (float& x : first.position.x) x += static_cast<float>(160 * spacing);
    first.search();
    Snapshot snapshot;
    first.keep(Archive::saving_to(snapshot));
    Fluid<float> resumed(scene, initial, find_backend("auto"), 1);
    resumed.search();
    resumed.keep(Archive::loading_from(snapshot));
    resumed.search();
    EXPECT_EQ(resumed.size(), 128);
    return 0;
  });
}

TEST(SharedScene, AllThrowWhatOneMeets) {
  Scene scene = tank_scene({40, 6, 1}, {40, 14, 0});
  const auto errors = on_ranks(3, [&](Communicator& ranks) {
    InitialState initial = make_initial_state(scene, ranks);
    if (ranks.rank() == 2) initial.position.y[5] = NAN;
    return error_of([&] {
      Simulation::create(scene, initial, settings_for("iisph"), find_backend("auto"), 1);
    });
  });
  for (const std::string& error : errors)
    EXPECT_EQ(error, "particle 167: the position is not a finite number");
}

TEST(SharedScene, BlowUpAtTheSameStepWithTheSameWords) {
  const Scene scene = tank_scene({40, 10, 1}, {50, 14, 0});
  SolverSettings settings = settings_for("wcsph");
  settings.fixed_dt = 0.02;
  const auto ending_on = [&](std::size_t count) {
    return on_ranks(count, [&](Communicator& ranks) {
      const auto simulation = Simulation::create(scene, make_initial_state(scene, ranks), settings,
                                                 find_backend("auto"), 1);
      try {
        after_steps(*simulation, 100);
      } catch (const BlowUp& error) {
        return std::string(error.what());
      }
      return std::string();
    });
  };
  const std::string alone = ending_on(1)[0];
  EXPECT_THAT(alone, HasSubstr("blew up at step"));
  for (const std::string& ending : ending_on(3)) EXPECT_EQ(ending, alone);
}

}  // namespace
}  // namespace sphbench::test
