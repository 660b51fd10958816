// Series, probes and pictures see across periodic sides.

#include <fmt/format.h>

#include <numbers>

#include "io/text/text_file.hpp"
#include "kernels/base/random.hpp"
#include "tests/scenes/periodic_scene.hpp"
#include "tests/scenes/users_scene.hpp"
#include "tests/support/property.hpp"
#include "verification/probes/measures.hpp"
#include "verification/probes/probes.hpp"
#include "verification/runs/picture.hpp"
#include "verification/runs/viewpoint.hpp"
#include "verification/surfaces/surface_view.hpp"

namespace sphbench::test {
namespace {

Particles at_start(const InitialState& state) {
  Particles particles{state.position, state.velocity, Field<double>(state.position.size(), 1000),
                      Field<double>(state.position.size()), state.material};
  translate(particles, state.origin);
  return particles;
}

/// Two layers under two waves, shaken so that no two distances tie, beside a post and under a drop.
struct WavyChannel {
  SceneDocument document = channel_document(R"({
      "gravity": [2, -9.81], "materials": {"oil": {"density": 800}, "water": {}, "drop": {}},
      "tank": {"high": [2, 2]},
      "fluid": [{"block": {"low": 0, "high": [2, 0.4]}, "material": "water"},
                {"block": {"low": [0, 0.4], "high": [2, 0.8]}, "material": "oil"},
                {"block": {"low": [0.8, 1.4], "high": [1.2, 1.8]}, "material": "drop"}],
      "probes": {
        "level": {"kind": "level", "at": [0.3, 0]},
        "pressure": {"kind": "pressure", "at": [0.3, 0.2]},
        "slope": {"kind": "pressure-slope", "material": "water"},
        "part": {"kind": "volume", "region": {"low": [0.2, 0], "high": [0.7, 0.5]}},
        "part-centre": {"kind": "centre", "axis": "x", "region": {"low": [0.2, 0], "high": [0.7, 0.5]}},
        "drop-centre": {"kind": "centre", "axis": "x", "material": "drop"},
        "cubeness": {"kind": "cubeness", "material": "drop"},
        "gap": {"kind": "gap", "material": "oil"},
        "wavelength": {"kind": "wavelength", "region": {"low": 0, "high": [2, 1.2]}},
        "steepness": {"kind": "steepness", "region": {"low": 0, "high": [2, 1.2]}},
        "part-steepness": {"kind": "steepness", "region": {"low": [0.2, 0], "high": [1.4, 1.2]}},
        "penetration": {"kind": "penetration"}}})");
  Scene scene = document.scene(0, 0.1);
  Particles particles = at_start(make_initial_state(scene));

  WavyChannel() {
    Random random(1);
    for (std::size_t i = 0; i < particles.size(); ++i) {
      Vec3d x = particles.position[i] + 0.01 * random.vector(2);
      x.y *= x.y < 1 ? 1 + 0.1 * std::sin(2 * std::numbers::pi * x.x) : 1;
      particles.position.set(i, x);
      particles.pressure[i] = 9810 * (1 - x.y) + 500 * std::cos(std::numbers::pi * x.x);
    }
    scene.solids = channel(R"({"solids": {"post": {"box": {"low": [0.2, 0.1], "high": [0.6, 0.5]},
                                                   "role": "obstacle"}}})")
                       .solids;
  }

  /// The flow, the solid and the probes stay where they are, and the box moves.
  Sample measured_with_seam_at(double seam) const {
    Scene moved = scene;
    moved.tank->low.x += seam;
    moved.tank->high.x += seam;
    Particles wrapped = particles;
    for (std::size_t i = 0; i < wrapped.size(); ++i)
      wrapped.position.set(i, moved.period().wrapped(wrapped.position[i]));
    Sample sample = measure_basics(moved, wrapped);
    for (const Probe& probe : document.plans()[0].probes)
      sample[probe.name] = read_probe(probe, moved, wrapped);
    for (const char* name : {"centre_x", "drop-centre"})
      sample[name] = scene.period().wrapped({sample[name], 0, 0}).x;
    return sample;
  }
};

TEST(PeriodicMeasures, AreTheSameWhereverTheSeamLies) {
  const WavyChannel flow;
  const Sample expected = flow.measured_with_seam_at(0);
  EXPECT_DOUBLE_EQ(expected.at("wavelength"), 1);
  EXPECT_NEAR(expected.at("drop-centre"), 1, 0.01);
  EXPECT_NEAR(expected.at("part-centre"), 0.45, 0.05);
  EXPECT_LT(expected.at("cubeness"), -0.05);
  EXPECT_GT(expected.at("penetration"), 0);
  std::set<int> tried;
  expect_property([&] {
    // In whole spacings, so that the grids of the volume and of the profile fall as before.
    const int seam = *rc::gen::inRange(-10, 20);
    if (!tried.insert(seam).second) return;
    for (const auto& [name, value] : flow.measured_with_seam_at(0.1 * seam)) {
      RC_LOG() << name << ": " << value << " for " << expected.at(name) << '\n';
      // The volume's grid holds floats.
      RC_ASSERT(std::abs(value - expected.at(name)) <= 1e-6 * std::abs(expected.at(name)));
    }
  });
}

TEST(PeriodicMeasures, AFullBoxHasItsOwnVolume) {
  for (const char* patch :
       {R"({"periodic": ["x", "y"], "fluid": [{"block": {"low": 0.02, "high": [2.02, 1.02]}}]})",
        R"({"periodic": ["x", "y"], "tank": {"high": [2.02, 1.01]},
            "fluid": [{"block": {"low": 0, "high": [2, 1]}}]})",
        R"({"dim": 3, "periodic": ["x", "y", "z"], "tank": {"low": 5000.3, "high": 5000.7},
            "fluid": [{"block": {"low": 5000.3, "high": 5000.7}}]})"}) {
    const Scene scene = channel(patch);
    const InitialState state = make_initial_state(scene);
    Particles particles = at_start(state);
    const Vec3d size = scene.tank->size();
    const double box = size.x * size.y * (scene.conventions.dim == 3 ? size.z : 1);
    const Sample sample = measure_basics(scene, particles);
    EXPECT_NEAR(sample.at("volume") / box, 1, 1e-9) << patch;
    EXPECT_NEAR(sample.at("centre_x"), scene.tank->centre().x, 0.02) << patch;
    EXPECT_EQ(sample.at("energy"), 0) << patch;
    Viewpoint(scene, state).apply_to(particles);
    const SurfaceView view = view_surface(particles, scene.conventions, {{}, size}, 1,
                                          period_in_view(scene, state.origin));
    EXPECT_NEAR(view.volume / box, 1, 1e-9) << patch;
  }
}

TEST(PeriodicMeasures, TheMeshOfALayerGrowsWithItsLengthAlone) {
  const auto depth_of_mesh = [](double size) {
    const Scene scene = channel(fmt::format(R"({{"tank": {{"low": [0.03, 0], "high": [{0}, 1]}},
        "fluid": [{{"block": {{"low": [0.03, 0], "high": [{0}, 0.5]}}}}]}})",
                                            0.03 + size));
    return view_surface(at_start(make_initial_state(scene)), scene.conventions, {}, 1,
                        scene.period())
               .volume /
           size;
  };
  // Rounded ends would take a hundredth of the short one.
  EXPECT_NEAR(depth_of_mesh(0.4) / depth_of_mesh(2), 1, 1e-3);
}

TEST(PeriodicPictures, FrameTheBoxAndWrapAMovingSolid) {
  // With z up, the picture's depth is -y.
  const Scene scene = channel(R"({"dim": 3, "periodic": ["x", "y"], "gravity": [1, 0, -9.81],
      "solids": {"ball": {"sphere": {"centre": [1, 0.25, 0.3], "radius": 0.2}, "free": {"density": 500}}}})");
  const InitialState state = make_initial_state(scene);
  const Viewpoint viewpoint(scene, state);
  const Pictures framing = frame_pictures(scene, viewpoint.initial(), Colouring::speed);
  EXPECT_EQ(framing.x_min, 0);
  EXPECT_EQ(framing.x_max, 2);
  EXPECT_NEAR(framing.y_max, 0.77, 1e-9);
  EXPECT_TRUE(framing.periodic_x);
  EXPECT_FALSE(framing.periodic_y);

  const Period period = period_in_view(scene, state.origin);
  const auto ball_dots = [&](const Vec3d& travelled) {
    Particles particles = at_start(state);
    particles.bodies = {{state.bodies[0].centre + travelled}};
    viewpoint.apply_to(particles);
    Picture picture = take_picture(framing, particles, Colouring::speed, 0.2, period);
    EXPECT_GT(picture.x.size(), 100U);
    add_walls(framing, viewpoint.initial(), particles, picture, period);
    for (const double x : picture.wall_x) EXPECT_TRUE(x >= 0 && x <= 2) << x;
    return std::count_if(picture.wall_y.begin(), picture.wall_y.end(),
                         [](double y) { return y > 0 && y < 0.6; });
  };
  EXPECT_GT(ball_dots({}), 5);
  EXPECT_EQ(ball_dots({6, -3, 0}), ball_dots({}));
}

TEST(PeriodicPictures, CutThroughADropAndElseThroughTheMiddle) {
  const auto dots_with = [](const std::string& fluid) {
    const Scene scene = channel(R"({"dim": 3, "periodic": ["z"], "fluid": [)" + fluid + "]}");
    const InitialState state = make_initial_state(scene);
    return take_picture(frame_pictures(scene, state, Colouring::speed), at_start(state),
                        Colouring::speed, 0.1, scene.period())
        .x.size();
  };
  const std::string drop = R"({"block": {"low": [0.9, 0.6, -0.15], "high": [1.1, 0.8, 0.15]}})";
  EXPECT_EQ(dots_with(drop), 4U);
  EXPECT_EQ(dots_with(drop + R"(, {"block": {"low": [0, 0, 0.05], "high": [2, 0.1, 0.65]}})"), 20U);
}

TEST_F(UsersScene, ThePeriodicChannelFlowsOverItsBump) {
  json scene = json::parse(read_text(SPHBENCH_SOURCE "/examples/channel.json", 1 << 20), nullptr,
                           true, true);
  scene["spacing"] = 0.04;
  write("channel.json", scene.dump());
  ASSERT_EQ(
      sphbench(
          "verify --scene @channel.json --only scenes --solver iisph --threads 1 --quiet --out @o"),
      0)
      << out;
  EXPECT_EQ(err, "");
  EXPECT_EQ(record()["pictures"]["periodic"], json({true, false}));
  EXPECT_EQ(sphbench("run @channel.json --radius 0.1 --support 0.6 --out @o"), 2);
  EXPECT_THAT(err, HasSubstr("needs two supports"));
}

TEST_F(UsersScene, AHeaterWrapsRoundAPeriodicSide) {
  ASSERT_EQ(run_text(R"({"sphbench_scene": 1, "dim": 2, "spacing": 0.1, "gravity": 0,
      "tank": {"low": 0, "high": 1}, "periodic": ["x", "y"], "fluid": [{"block": {"low": 0, "high": 1}}],
      "heat": {"heaters": [{"region": {"low": [-0.2, 0], "high": [0.2, 1]}, "temperature": 10}]},
      "probes": {"mean": {"kind": "temperature"}}})",
                     "--steps 1"),
            0)
      << err;
  EXPECT_NEAR(last("mean"), 4, 1e-6);
}

}  // namespace
}  // namespace sphbench::test
