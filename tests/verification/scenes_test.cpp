#include <gmock/gmock.h>

#include <cmath>

#include "io/scenes/cell_keys.hpp"
#include "kernels/base/random.hpp"
#include "solvers/setup/initial_state.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/scenes.hpp"
#include "verification/probes/volume.hpp"
#include "verification/runs/run.hpp"

namespace sphbench::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

VectorField<double> lattice(Vec3<std::size_t> count, double stretch = 1, Vec3d shift = {}) {
  Scene scene = tank_scene(count, {1, 1, count.z == 1 ? 0.0 : 1.0});
  scene.tank.reset();
  VectorField<double> x = make_initial_state(scene).position;
  for (std::size_t i = 0; i < x.size(); ++i) x.set(i, stretch * x[i] + shift);
  return x;
}

double volume_in_cells(const VectorField<double>& x, int dim = 3) {
  const Conventions conventions = Conventions::for_spacing(spacing, dim);
  return occupied_volume(x, conventions) / conventions.cell_volume() /
         static_cast<double>(x.size());
}

TEST(Volume, FollowsThePositionsWhereverTheyAre) {
  Random random(1);
  for (const double stretch : {0.9, 1.0, 1.05}) {
    const double expected = std::pow(stretch, 3);
    EXPECT_NEAR(volume_in_cells(lattice({24, 24, 24}, stretch, 50.0 * random.vector(3))), expected,
                0.01 + std::abs(expected - 1) / 5);
  }
  EXPECT_NEAR(volume_in_cells(lattice({30, 30, 1}), 2), 1, 0.01);
}

TEST(Volume, IsTheSameWhenMeasuredInSlabs) {
  Random random(2);
  const Conventions conventions = Conventions::for_spacing(spacing);
  // From solid fluid to spray.
  for (const double stretch : {0.9, 1.2, 2.5}) {
    VectorField<double> x = lattice({60, 6, 6}, stretch, 50.0 * random.vector(3));
    for (std::size_t i = 0; i < x.size(); ++i) x.set(i, x[i] + 0.4 * spacing * random.vector(3));
    const double whole = occupied_volume(x, conventions);
    for (const std::size_t at_once : {1U, 700U, 2000U})
      EXPECT_NEAR(occupied_volume(x, conventions, {}, {}, at_once), whole, 1e-12 * whole);
  }
}

TEST(Volume, CountsSheetsAndSpray) {
  EXPECT_NEAR(volume_in_cells(lattice({40, 1, 40})), 1, 0.07);
  EXPECT_NEAR(volume_in_cells(lattice({5, 5, 5}, 1000.01)), 1, 0.1);
}

TEST(Scenes, HaveThePapersSizesAndTheNearestCountOtherwise) {
  const auto count = [](const char* name, double wanted, int dim = 3) {
    return find_scene(name).with_particles(wanted, dim).blocks[0].particles();
  };
  EXPECT_EQ(count("breaking-dam", 100000), 100000);
  EXPECT_EQ(count("surface-tension-cube", 27000), 27000);
  EXPECT_EQ(count("surface-tension-cube", 1300), 1331);
  EXPECT_EQ(count("surface-tension-cube", 1100), 1000);
  EXPECT_EQ(count("surface-tension-cube", 100, 2), 100);
  EXPECT_EQ(count("resting-pillar", 1), 1);
  const Scene pillar = find_scene("resting-pillar").with_particles(62500);
  EXPECT_NEAR(filled_size(pillar.blocks[0], pillar.conventions).y, 5, 1e-12);
}

TEST(Scenes, WithNothingMeasuredEveryCheckFails) {
  for (const BuiltinScene& builtin : builtin_scenes()) {
    if (builtin.named_judge->traits.examines) continue;
    RunRequest request;
    request.views_surface = true;
    request.builtin = &builtin;
    request.scene = builtin.with_particles(100);
    std::vector<RunRecord> runs(2);
    judge_run(request, runs[0]);
    builtin.named_judge->compare_solvers(request.scene, runs);
    EXPECT_GE(runs[0].checks.size(), 2);
    EXPECT_EQ(failed(runs[0].checks).size(), runs[0].checks.size()) << builtin.name;
  }
}

TEST(Pillar, TheSlopeIsFittedOnTheInteriorAndJudgedAtFivePercent) {
  const BuiltinScene& pillar = find_scene("resting-pillar");
  const Scene scene = pillar.with_particles(4000);
  const auto failures = [&](double factor) {
    Particles particles;
    particles.position = make_initial_state(scene).position;
    for (std::size_t i = 0; i < particles.size(); ++i) {
      const double at_wall = particles.position.x[i] < scene.conventions.spacing ? 3 : 1;
      particles.pressure.push_back(factor * at_wall * 9810 * (5 - particles.position.y[i]));
    }
    RunRecord run;
    run.series = {{"time", {4}}, {"volume", {1}}, {"kinetic_energy", {0}}};
    for (const auto& [name, value] : pillar.measure(scene, particles)) run.series[name] = {value};
    pillar.judge(scene, run);
    return failed(run.checks);
  };
  EXPECT_THAT(failures(1.04), IsEmpty());
  EXPECT_THAT(failures(0.94), ElementsAre("pressure-slope"));
}

TEST(Cube, ADropThatSwellsFailsOnVolume) {
  const BuiltinScene& cube = find_scene("surface-tension-cube");
  const Scene scene = cube.with_particles(1000);
  for (const double volume : {29.0, 30.0}) {
    RunRecord run;
    run.particles = 1000;
    run.series = {{"time", {scene.duration}}, {"volume", {volume}}};
    cube.judge(scene, run);
    const std::vector<std::string> names = failed(run.checks);
    EXPECT_EQ(std::count(names.begin(), names.end(), "volume"), volume > 29.7 ? 1 : 0);
  }
}

TEST(Dam, OnlyTheSolverThatStraysIsBlamed) {
  const BuiltinScene& dam = find_scene("breaking-dam");
  std::vector<RunRecord> runs(4);
  for (RunRecord& run : runs) {
    run.series = {
        {"time", {0, 2}}, {"front", {2, 10}}, {"centre_x", {1, 4}}, {"centre_y", {1, 0.5}}};
  }
  runs[1].series["front"][1] = 11;
  runs[2].series["centre_y"][1] = 0.7;
  dam.named_judge->compare_solvers(dam.with_particles(100), runs);
  EXPECT_THAT(failed(runs[0].checks), IsEmpty());
  EXPECT_THAT(failed(runs[1].checks), ElementsAre("front-agreement"));
  EXPECT_THAT(failed(runs[2].checks), ElementsAre("centre-agreement"));

  std::vector<RunRecord> two(2);
  two[0].series = runs[0].series;
  two[1].series = runs[1].series;
  dam.named_judge->compare_solvers(dam.with_particles(100), two);
  for (const RunRecord& run : two) EXPECT_THAT(failed(run.checks), ElementsAre("front-agreement"));
}

TEST(Run, ReportsTheCompressionThatTheFramesHold) {
  RunRequest request;
  request.scene = tank_scene({6, 12, 1}, {12, 14, 0});
  request.scene.duration = 0.1;
  request.settings.fixed_dt = 0.002;
  request.backend = find_backend("reference");
  request.frames_every = 1;
  DensityError seen;
  request.on_frame = [&](const Particles& particles, std::size_t step) {
    if (step == 0) return;
    double mean = 0;
    for (const double density : particles.density) {
      mean += std::max(density / 1000 - 1, 0.0) / 72;
      seen.max = std::max(seen.max, density / 1000 - 1);
    }
    seen.mean += mean / 50;
    seen.peak_mean = std::max(seen.peak_mean, mean);
  };
  const RunRecord run = run_scene(request, make_initial_state(request.scene));
  EXPECT_EQ(run.steps, 50);
  EXPECT_GT(seen.mean, 1e-4);
  EXPECT_NEAR(run.density_error.mean, seen.mean, 1e-12);
  EXPECT_NEAR(run.density_error.peak_mean, seen.peak_mean, 1e-12);
  EXPECT_NEAR(run.density_error.max, seen.max, 1e-12);
}

}  // namespace
}  // namespace sphbench::test
