#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cstdlib>

#include "bench/cores.hpp"
#include "kernels/threads/crew.hpp"
#include "os/openmp.hpp"
#include "tests/support/program.hpp"

namespace sphbench::test {
namespace {

class SharedMachine : public Program {
 protected:
  json threads_under(const std::string& setting) {
    const auto words = words_of("run breaking-dam --particles 100 --steps 1 --no-frames --out @o");
    EXPECT_EQ(run_child(words, {setting}, path("stdout"), path("stderr")), 0) << read("stderr");
    return results()["runs"][0]["threads"];
  }

  /// Whether `text` reaches the file `log` before the command has written its report.
  bool logs_while_running(const std::string& line, const std::string& log,
                          const std::string& text) {
    ChildProcess program(words_of(line + " --out @live"), {}, path("stdout"), path("stderr"));
    while (program.wait(0.001) == timed_out) {
      if (read(log).find(text) == std::string::npos) continue;
      return !std::filesystem::exists(path("live/report.html"));
    }
    return false;
  }
};

TEST_F(SharedMachine, DefaultThreadsFollowTheVariablesAndTheAllowedCores) {
  unsetenv("OMP_NUM_THREADS");
  EXPECT_EQ(threads_under("OMP_NUM_THREADS=5,2"), 5);
  EXPECT_EQ(threads_under("OMP_PLACES=cores"), os::usable_cores());
  const Cores cores;
  cores.pin(1, 1);
  EXPECT_EQ(threads_under("OMP_PROC_BIND=true"), os::controls_cores() ? 1 : cores.size());
}

/// Runs in a new process, since OpenMP binds at its start. Returns the first fault.
std::string fault_under_binding(const std::vector<int>& places) {
  if (os::allowed_cores() != places) return "it sees one place";
  if (Cores().size() != os::cores_within(os::group_limits(), 2)) return "it counts one place";
  if (os::thread_cores() != std::vector{places[0]}) return "the leader is not bound";

  static std::array<std::vector<int>, 2> seen;
  const auto note = [](const void* /*body*/, std::size_t /*item*/, std::size_t worker) noexcept {
    seen[worker] = os::thread_cores();
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  };
  for (Crew crew(2); seen[1].empty();) crew.run({4, nullptr, note}, 2, false);
  if (seen[1] != std::vector{places[1]}) return "the helper is not on its place";

  const auto cores_of_a_child = [] {
    return ChildProcess({"env", "-u", "OMP_NUM_THREADS", "nproc"}, {}, "", "/dev/null")
        .receive_line(30);
  };
  if (cores_of_a_child() != "2") return "a child inherits one place";
  {
    const Cores cores;
    cores.pin(0, 2);
    if (cores_of_a_child() != "2") return "a child on two cores has one";
    cores.pin(1, 1);
    if (cores_of_a_child() != "1" || os::thread_cores() != seen[1]) return "a pin does not hold";
  }
  return os::thread_cores() == std::vector{places[0]} ? "none" : "the leader is left unbound";
}

TEST(BoundThreadsDeathTest, KeepToTheirPlacesWhileTheProcessKeepsAllCores) {
  std::vector<int> places = os::allowed_cores();
  if (!os::can_bind_threads()) GTEST_SKIP() << "this build has no OpenMP";
  if (places.size() < 2 && !os::binds_threads()) GTEST_SKIP() << "it needs two cores";
  places.resize(2);
  testing::GTEST_FLAG(death_test_style) = "threadsafe";
  setenv("OMP_PLACES", fmt::format("{{{}}},{{{}}}", places[0], places[1]).c_str(), 1);
  EXPECT_DEATH(
      {
        fmt::print(stderr, "fault: {}", fault_under_binding(places));
        _exit(1);
      },
      "fault: none");
  unsetenv("OMP_PLACES");
}

TEST_F(SharedMachine, ALogGetsALineAsEachRunEnds) {
  const std::string ended = ": ended after [0-9.]+ s\n";
  sphbench("run breaking-dam --particles 100 --steps 1 --no-frames --out @o");
  EXPECT_THAT(err, testing::MatchesRegex("breaking-dam / iisph" + ended));
  EXPECT_TRUE(logs_while_running("verify --particles 100 --scene breaking-dam --tier full",
                                 "stderr", "[1/5] breaking-dam / wcsph: ended"));
  EXPECT_TRUE(logs_while_running("reproduce all --particles 100 --time 0.01", "stderr", ": ended"));
  EXPECT_TRUE(logs_while_running("sweep breaking-dam --particles 100,20k --steps 50 --solver wcsph",
                                 "stderr", "[1/2]"));
  EXPECT_TRUE(logs_while_running("bench --particles 100 --backend scalar --benchmark_min_time=0.05",
                                 "stdout", "manual_time"));
}

TEST_F(SharedMachine, TheProgramFindsItselfThroughThePath) {
  std::filesystem::create_symlink(SPHBENCH_PROGRAM, path("linked"));
  auto words = words_of("sweep breaking-dam --particles 100 --steps 1 --solver wcsph --out @o");
  words[0] = "linked";
  words.insert(words.begin(), {"env", "PATH=/nowhere:" + path("")});
  EXPECT_EQ(run_child(words, {}, path("stdout"), path("stderr")), 0) << read("stderr");
}

}  // namespace
}  // namespace sphbench::test
