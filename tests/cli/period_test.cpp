// The commands that judge other codes' particles, across a periodic side.

#include <fmt/format.h>

#include "kernels/base/random.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/program.hpp"

namespace sphbench::test {
namespace {

TEST_F(Program, CompareKnowsTheScenesPeriod) {
  write("s.json",
        R"({"sphbench_scene": 1, "dim": 2, "spacing": 0.1, "periodic": ["x"], "gravity": 0,
      "tank": {"low": 0, "high": 1}, "fluid": [{"block": {"low": 0, "high": 0.5}}]})");
  const auto compare_with = [&](const std::string& x) {
    for (const std::string name : {"a", "b"}) {
      std::filesystem::create_directory(path(name));
      write(name + "/0.csv", "x,y,z\n0,0.5,0\n0.5,0.5,0\n");
      write(name + "/1.csv", "x,y,z\n" + (name == "a" ? "0" : x) + ",0.5,0\n0.5,0.5,0\n");
    }
    sphbench("compare @a @b --scene @s.json --frame-interval 0.01 --out @o");
    return results()["comparisons"][0]["series"]["distance"][1].get<double>();
  };
  EXPECT_NEAR(compare_with("0.9"), 0.1, 1e-9);
  EXPECT_EQ(compare_with("1"), 0);
  EXPECT_EQ(results()["passed"], true) << out;
}

TEST_F(Program, ValidateTakesTheScenesPeriodAndPositionsThatWereNeverWrapped) {
  const std::string channel = SPHBENCH_SOURCE "/examples/channel.json";
  ASSERT_EQ(sphbench("run " + channel + " --steps 0 --format csv --out @r"), 0) << err;
  EXPECT_EQ(sphbench("validate @r/frames/frame_000000000.csv --out @o --scene " + channel), 0)
      << out;

  Random random(5);
  std::string unwrapped = "x,y,z\n";
  for (int k = 0; k < 100; ++k) {
    const Vec3d x = Vec3<int>{k % 10, k / 10, 0}.as<double>() / 10.0 + 0.02 * random.vector(2);
    unwrapped += fmt::format("{},{},0\n", x.x + static_cast<double>(random.below(7)), x.y);
  }
  write("in.csv", unwrapped);
  const std::string flags = " --radius 0.05 --dim 2 --period 1,1 --out ";
  ASSERT_EQ(sphbench("eval @in.csv" + flags + "@fields.csv"), 0) << err;
  EXPECT_EQ(sphbench("validate @fields.csv" + flags + "@o"), 0) << out;
}

TEST_F(Program, EvalSeesAcrossAPeriod) {
  // In the plane of y and z, with one particle given two periods away.
  write("in.csv", "x,y,z,pressure\n7,0,0.02,1000\n7,0,2.97,1000\n");
  write("plain.csv", "x,y,z,pressure\n7,0,0.02,1000\n7,0,-0.03,1000\n");
  const auto last_row = [&](const std::string& input) {
    EXPECT_EQ(sphbench("eval --radius 0.025 --dim 2 --out - " + input), 0) << err;
    return json::parse('[' + out.substr(out.rfind('\n', out.size() - 2)) + ']');
  };
  const json expected = last_row("@plain.csv");
  ASSERT_EQ(expected[4], 1);
  for (const char* backend : {"reference", "auto"}) {
    const json found = last_row("@in.csv --period 0,0,1 --backend " + std::string(backend));
    for (const std::size_t column : {4, 5, 8})
      EXPECT_NEAR(found[column].get<double>() / expected[column].get<double>(), 1, 1e-4);
  }
  EXPECT_EQ(sphbench("eval @in.csv --radius 0.025 --dim 2 --period 0,0,0.19 --out -"), 2);
  EXPECT_THAT(err, HasSubstr("under 2 support radii"));
}

}  // namespace
}  // namespace sphbench::test
