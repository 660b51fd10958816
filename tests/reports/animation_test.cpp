#include "io/results/animation.hpp"

#include <gmock/gmock.h>

#include <cmath>

#include "io/results/results_json.hpp"
#include "io/text/base64.hpp"
#include "io/text/deflate.hpp"
#include "solvers/setup/initial_state.hpp"
#include "tests/support/errors.hpp"
#include "verification/runs/run.hpp"

namespace sphbench::test {
namespace {

using testing::HasSubstr;

const Pictures unit_framing{"speed (m/s)", 2, 0.5, 0, 1, 0, 1, {}};

TEST(Animation, HasTheBytesThatTheManualDescribes) {
  Animation animation;
  add_frame(animation, unit_framing,
            {0.5, {-0.7, 1.2, NAN, 9}, {-0.7, 0.8, 0, 0}, {NAN, 5, 1, 1}, {1.2}, {-0.7}});
  EXPECT_EQ(std::tuple(animation.columns, animation.rows, animation.left), std::tuple(2, 2, -0.73));
  EXPECT_THAT(animation.times, testing::ElementsAre(0.5));
  const std::string colours_walls_places{1, 0, 0, 24, 0, 2, 0, 0, 0, 5};
  EXPECT_EQ(animation.frames.at(0), base64(deflated(colours_walls_places)));
}

TEST(Animation, StaysSmallWhateverTheFraming) {
  for (const double width : {1e6, 1e300, HUGE_VAL}) {
    Pictures framing = unit_framing;
    framing.x_max = width;
    Animation animation;
    add_frame(animation, framing, {0, {0.5}, {0.5}, {0}});
    EXPECT_LE(animation.columns, Animation::max_squares);
    EXPECT_EQ(animation.frames.size(), std::isfinite(width) ? 1 : 0);
  }
}

TEST(Animation, SpansARunEvenlyAndLeavesItsFivePictures) {
  const Scene scene = find_scene("breaking-dam").with_particles(100);
  const RunRecord run =
      run_scene({scene, {"wcsph"}, find_backend("auto")}, make_initial_state(scene));
  ASSERT_EQ(run.animation.times.size(), 25);
  for (std::size_t k = 0; k < 25; ++k)
    EXPECT_NEAR(run.animation.times[k] / scene.duration, static_cast<double>(k) / 24, 0.015);
  EXPECT_EQ(run.pictures.frames.size(), 5);
  EXPECT_EQ(run_from_json(run_to_json(run), "").animation.frames, run.animation.frames);
}

TEST(Animation, IsRefusedIfItIsNewerOrCouldBreakThePage) {
  for (const auto& [stored, cause] :
       {std::pair(R"({"format": 2})", "newer format"), std::pair(R"({"times": [0]})", "unequal"),
        std::pair(R"({"squares": [1, 9999]})", "too many squares"),
        std::pair(R"({"times": [0], "frames": ["\"><a>"]})", "not in base64")}) {
    const std::string record = std::string(R"({"animation": )") + stored + '}';
    EXPECT_THAT(error_of([&] { run_from_json(record, "r.json"); }), HasSubstr(cause));
  }
}

}  // namespace
}  // namespace sphbench::test
