// The judges of wall loads: hydrostatic-tank, lobovsky, and spheric-2's impulses.

#include <gmock/gmock.h>

#include "solvers/geometry/shapes.hpp"
#include "solvers/setup/initial_state.hpp"
#include "tests/support/checks.hpp"
#include "verification/runs/run.hpp"

namespace sphbench::test {
namespace {

/// The checks that fail on a record, once one of its series is scaled.
std::vector<std::string> failed_with(const BuiltinScene& file, const Scene& scene, RunRecord run,
                                     const char* series = "time", double factor = 1) {
  for (double& value : run.series.at(series)) value *= factor;
  file.judge(scene, run);
  return failed(run.checks);
}

/// Each series is 0 until `start`, and then holds its level.
RunRecord steps_at(double start, double end, const std::map<std::string, double>& levels) {
  RunRecord run;
  for (int k = 0; k <= 500; ++k) {
    run.series["time"].push_back(run.simulated_time = end * k / 500);
    for (const auto& [name, level] : levels)
      run.series[name].push_back(run.simulated_time > start ? level : 0);
  }
  return run;
}

TEST(HydrostaticTank, PassesAndEachCheckSeesItsOwnFault) {
  using testing::ElementsAre;
  const BuiltinScene& file = find_scene("hydrostatic-tank");
  const RunRequest request{file.with_particles(144), file.settings_for("wcsph"),
                           find_backend("auto"), 1, &file};
  const Scene& scene = request.scene;
  RunRecord run = run_scene(request, make_initial_state(scene));
  EXPECT_THAT(failed_with(file, scene, run), ElementsAre());
  EXPECT_THAT(failed_with(file, scene, run, "floor", 1.045), ElementsAre("wall-pressure"));
  EXPECT_THAT(failed_with(file, scene, run, "side", 0.94), ElementsAre("wall-pressure"));
  EXPECT_THAT(failed_with(file, scene, run, "centre_y", 0.99), ElementsAre("height"));
  EXPECT_THAT(failed_with(file, scene, run, "side-force", 1.045), ElementsAre("side-force"));
  run.solver = "iisph";
  EXPECT_THAT(failed_with(file, scene, run, "centre_y", 0.99), ElementsAre());
  EXPECT_THAT(failed_with(file, scene, run, "centre_y", 0.94), ElementsAre("height"));
}

TEST(HydrostaticTank, UnderThePublishedWallsTheFluidsOwnPressureFails) {
  const BuiltinScene& file = find_scene("hydrostatic-tank").find_case("published");
  const RunRequest request{file.with_particles(400), file.settings_for("iisph"),
                           find_backend("auto"), 1, &file};
  const RunRecord run = run_scene(request, make_initial_state(request.scene));
  EXPECT_THAT(failed_with(file, request.scene, run), testing::IsEmpty());
  EXPECT_THAT(failed_with(file, request.scene, run, "floor", 1.4),
              testing::ElementsAre("wall-pressure"));
}

TEST(Lobovsky, EachCheckSeesItsOwnFault) {
  const BuiltinScene& file = find_scene("lobovsky");
  const Scene scene = file.with_particles(200);
  const double head = 1000 * 9.81 * 0.3;
  const RunRecord run =
      steps_at(0.425, 1.1,
               {{"P1", 0.9 * head}, {"P2", 0.85 * head}, {"P3", 0.8 * head}, {"P4", 0.4 * head}});
  EXPECT_THAT(failed_with(file, scene, run), testing::IsEmpty());
  for (const std::string sensor : {"P1", "P2", "P3", "P4"}) {
    for (const double factor : {0.8, 1.2}) {
      EXPECT_THAT(failed_with(file, scene, run, sensor.c_str(), factor),
                  testing::ElementsAre("mean-of-" + sensor));
    }
  }
  EXPECT_THAT(failed_with(file, scene, run, "time", 1.07), testing::ElementsAre("arrival"));
  // A run that ends early has no means.
  EXPECT_THAT(failed_with(file, scene, run, "time", 0.8), testing::SizeIs(5));
}

TEST(Spheric2Impulses, AreJudgedInBothCases) {
  const BuiltinScene& published = find_scene("spheric-2");
  const BuiltinScene& accurate = published.find_case("accurate");
  const Scene scene = accurate.with_particles(300);
  const RunRecord run = steps_at(0.4, 2.51, {{"P1", 4800}, {"P3", 3900}});
  // The record holds no heights.
  using testing::ElementsAre;
  EXPECT_THAT(failed_with(accurate, scene, run), ElementsAre("height"));
  EXPECT_THAT(failed_with(accurate, scene, run, "P1", 1.25),
              ElementsAre("height", "impulse-of-P1-error"));
  EXPECT_THAT(failed_with(accurate, scene, run, "P3", 0.75),
              ElementsAre("height", "impulse-of-P3-error"));
  EXPECT_THAT(failed_with(published, published.with_particles(300), run, "P1", 2),
              ElementsAre("height", "impulse-of-P1-error"));
  EXPECT_EQ(published.case_name(), "");
  EXPECT_NEAR(bounds_of(scene.solids[0].triangles).size().x, 0.161, 1e-12);
}

TEST(Spheric2Impulses, AreExcusedOnlyAsFarAsTheyAreKnownToFail) {
  const BuiltinScene& accurate = find_scene("spheric-2").find_case("accurate");
  const auto known_failures = [&](double p1, double p3) {
    RunRecord run = steps_at(0.4, 2.51, {{"P1", 4800 * p1}, {"P3", 3900 * p3}});
    accurate.judge(accurate.with_particles(300), run);
    return count_known_failures(run.checks);
  };
  EXPECT_EQ(known_failures(1, 0.65), 1);
  EXPECT_EQ(known_failures(1, 1), 0);
  EXPECT_EQ(known_failures(1, 0.5), 0);
  EXPECT_EQ(known_failures(1, 1.3), 0);
  EXPECT_EQ(known_failures(0.65, 1), 0);
  EXPECT_EQ(known_failures(1.25, 1), 1);
  EXPECT_EQ(known_failures(1.4, 1), 0);
}

}  // namespace
}  // namespace sphbench::test
