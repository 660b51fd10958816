// A run ends at its end time, and its frames come when they are asked for.

#include <cmath>

#include "io/particles/particle_table.hpp"
#include "solvers/stepping/time_step.hpp"
#include "tests/scenes/users_scene.hpp"
#include "tests/support/property.hpp"
#include "verification/runs/timetable.hpp"

namespace sphbench::test {
namespace {

TEST(Timetable, StepsLandOnEveryFrameAndNoneIsTiny) {
  expect_property([] {
    const double wanted = 1e-4 * *rc::gen::inRange(5, 100);
    const double end = 1e-4 * *rc::gen::inRange(200, 10'000);
    const double rate = *rc::gen::inRange(1, 60);
    Timetable timetable(end, rate);
    double time = 0;
    double frames = 0;
    while (time < end - 1e-12) {
      const double dt = step_towards_stop(wanted, timetable.next_stop() - time);
      RC_ASSERT(dt > 0.25 * wanted);
      RC_ASSERT(dt < 1.001 * wanted);
      time += dt;
      if (timetable.is_frame_due(time, dt)) RC_ASSERT(std::abs(time - ++frames / rate) < 1e-12);
    }
    RC_ASSERT(std::abs(time - end) < 1e-12);
    RC_ASSERT(frames >= std::floor((end - wanted) * rate));
  });
}

TEST_F(UsersScene, ARunEndsAtItsEndTime) {
  for (const std::string solver : {"wcsph", "pcisph", "iisph", "isph", "dfsph"}) {
    ASSERT_EQ(run("end-time-overshoot", "--frames-every 1 --solver " + solver), 0) << err;
    EXPECT_EQ(record()["simulated_time"], 0.1) << solver;
    EXPECT_NEAR(last("x"), 0.1, 1e-6);
    const json frames = listed("frames.vtk.series");
    const double first_step = frames[1]["time"];
    EXPECT_GT(0.1 - frames[frames.size() - 2]["time"].get<double>(), 0.87 * first_step) << solver;
  }
}

TEST_F(UsersScene, AFixedStepStaysFixed) {
  ASSERT_EQ(run("end-time-overshoot", "--dt 0.008 --frames-per-second 20"), 0) << err;
  EXPECT_THAT(err, HasSubstr("the run ends at 0.104 s"));
  EXPECT_NEAR(record()["simulated_time"], 0.104, 1e-7);
  EXPECT_NEAR(listed("frames.vtk.series")[1]["time"], 0.048, 1e-7);
}

TEST_F(UsersScene, FramesComeAtFixedTimes) {
  for (const auto& [options, rate] : {std::pair{"", 20}, {"--frames-per-second 30", 30}}) {
    ASSERT_EQ(run("peer-fps", std::string("--time 0.1 ") + options), 0) << err;
    const json frames = listed("frames.vtk.series");
    ASSERT_EQ(frames.size(), rate / 10 + 1);
    for (std::size_t k = 0; k < frames.size(); ++k)
      EXPECT_DOUBLE_EQ(frames[k]["time"], static_cast<double>(k) / rate);
  }
  EXPECT_EQ(run("peer-fps", "--frames-per-second 30 --frames-every 2"), 2);
  EXPECT_EQ(run("peer-fps", "--frames-per-second 1e8"), 2);
}

TEST_F(UsersScene, ADryRunWritesItsBodies) {
  const auto last_pose = [&](const std::string& format) {
    const std::string name = listed("bodies." + format + ".series").back()["name"];
    return read_particles(path("o/" + name), Columns()).position();
  };
  ASSERT_EQ(run("body-without-fluid"), 0) << err;
  EXPECT_NEAR(last("x"), 0.1, 1e-6);
  const VectorField<double> corners = last_pose("vtk");
  ASSERT_EQ(corners.size(), 36);
  for (const double x : corners.x) EXPECT_NEAR(std::abs(x - 0.1), 0.5, 1e-6);
  ASSERT_EQ(run("body-without-fluid", "--format csv"), 0) << err;
  EXPECT_NEAR(last_pose("csv").x[0], 0.1, 1e-6);

  ASSERT_EQ(run("far-30km", "--steps 0"), 0) << err;
  EXPECT_TRUE(std::filesystem::is_empty(path("o/bodies")));
  EXPECT_FALSE(std::filesystem::exists(path("o/bodies.csv.series")));
  ASSERT_EQ(run("far-30km", "--steps 0 --no-frames"), 0);
  EXPECT_THAT(err, HasSubstr("are not of this run"));
}

}  // namespace
}  // namespace sphbench::test
