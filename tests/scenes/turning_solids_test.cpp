// The scene `cantilever`. The planted faults of `spinning-plate` are with the other scene files'.

#include <gmock/gmock.h>

#include <numbers>

#include "tests/scenes/mistaken_run.hpp"
#include "verification/scenes/file_scene.hpp"

namespace sphbench::test {
namespace {

using testing::ElementsAre;

TEST(Cantilever, IsNineParticlesThick) {
  const BuiltinScene& beam = find_scene("cantilever");
  EXPECT_EQ(beam.with_particles(static_cast<double>(beam.quick_particles)).blocks[0].count.y, 9);
}

TEST(Cantilever, FailsUnderAModulusThatIsOff) {
  const BuiltinScene& beam = find_scene("cantilever");
  const auto stiffer = [](Scene& s) { s.materials[0].solid->young *= 1.15; };
  EXPECT_THAT(failed(judged_despite(beam, beam.with_spacing(0.02 / 3), stiffer).checks),
              ElementsAre("frequency", "dip"));
}

TEST(Cantilever, ReadsTheFrequencyThroughAHigherMode) {
  const BuiltinScene& beam = find_scene("cantilever");
  const Scene scene = beam.with_spacing(0.004);
  RunRecord run;
  for (int k = 0; k <= 200; ++k) {
    const double phase = 2 * std::numbers::pi * 1.0948 * scene.duration * k / 200;
    run.series["time"].push_back(scene.duration * k / 200);
    run.series["tip"].push_back(0.065 * (std::cos(phase) - 1) -
                                0.0009 * (std::cos(6.27 * phase) - 1));
  }
  beam.judge(scene, run);
  EXPECT_LT(run.measurements.at("theory-error"), 0.005);
  EXPECT_EQ(count_failed(run.checks), 0);
}

}  // namespace
}  // namespace sphbench::test
