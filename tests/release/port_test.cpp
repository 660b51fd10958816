// A port that was written, or already built, against the release's port.h is still judged.

#include <gmock/gmock.h>

#include "tests/support/program.hpp"

namespace sphbench::test {
namespace {

class ReleasedPort : public Program {
 protected:
  /// What the port found in each member of its input.
  std::string input_seen_through(const std::string& headers) {
    const std::string source = SPHBENCH_SOURCE;
    EXPECT_EQ(
        run_child({"cc", "-std=c99", "-Wall", "-Werror", "-shared", "-fPIC", "-I", source + headers,
                   source + "/tests/release/port.c", "-o", path("port.so"), "-lm"},
                  {}, path("stdout"), path("stderr")),
        0)
        << read("stderr");
    EXPECT_EQ(run_child(words_of("validate --port @port.so --particles 64 --seed 3 --timeout 600 "
                                 "--backend scalar --out @o"),
                        {"PORT_LOG=" + write("log", "")}, path("stdout"), path("stderr")),
              0)
        << read("stderr");
    EXPECT_EQ(results()["comparisons"][0]["checks"].size(), 1);
    return read("log");
  }
};

TEST_F(ReleasedPort, PassesAndSeesTheSameInputThroughEitherHeader) {
  const std::string frozen = input_seen_through("/tests/release/include");
  EXPECT_THAT(frozen, testing::StartsWith("3 cubic "));
  EXPECT_EQ(input_seen_through("/include"), frozen);
}

}  // namespace
}  // namespace sphbench::test
