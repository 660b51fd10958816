#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/support/errors.hpp"
#include "tests/support/program.hpp"

namespace sphbench::test {
namespace {

namespace fs = std::filesystem;

class MpiRun : public Program {
 protected:
  void SetUp() override {
    if (!SPHBENCH_HAS_MPI) GTEST_SKIP() << "built without MPI";
  }

  /// Each rank runs `script` in the test's folder, with its number in $r and the command in "$@".
  int on(int ranks, const std::string& line, const std::string& script = R"(exec "$@")") {
    std::vector<std::string> command{"mpirun",
                                     "--allow-run-as-root",
                                     "--oversubscribe",
                                     "--bind-to",
                                     "none",
                                     "--quiet",
                                     "--mca",
                                     "pml",
                                     "ob1",
                                     "--mca",
                                     "btl",
                                     "self,vader",
                                     "-n",
                                     std::to_string(ranks),
                                     "bash",
                                     "-c",
                                     R"(cd "$0"; r=$OMPI_COMM_WORLD_RANK; )" + script,
                                     path(".")};
    for (const std::string& word : words_of(line)) command.push_back(word);
    // Open MPI leaks from plug-ins that it has unloaded, which no suppression can name. A rank that
    // spins would starve its peer while other tests run.
    const int code =
        run_child(command, {"LSAN_OPTIONS=detect_leaks=0", "OMPI_MCA_mpi_yield_when_idle=1"},
                  path("stdout"), path("stderr"), 120);
    out = read("stdout");
    err = read("stderr");
    return code;
  }

  json record_in(const std::string& folder) const {
    json run = json::parse(read(folder + "/results.json"))["runs"][0];
    for (const char* key : {"seconds", "threads", "ranks", "surfaces"}) run.erase(key);
    return run;
  }

  void expect_one_message(const std::string& words) const {
    EXPECT_THAT(err, HasSubstr(words));
    EXPECT_EQ(err.find(words), err.rfind(words)) << err;
    EXPECT_EQ(err.find("sphbench: "), err.rfind("sphbench: ")) << err;
  }

  /// The script with which one rank gets a signal once a file exists.
  static std::string signalling(const char* signal, const std::string& awaited) {
    return fmt::format(
        R"(if ((r == 1)); then (until [[ -e {} ]] || ! kill -0 $$; do sleep 0.002; done; kill -{} $$) & fi
           exec "$@")",
        awaited, signal);
  }

  const std::string dam = "run breaking-dam --particles 1500 --threads 1 ";
};

class MpiSolver : public MpiRun, public testing::WithParamInterface<const char*> {};

TEST_P(MpiSolver, GivesOneHashOnOneTwoThreeAndFiveRanks) {
  // The block starts within two tiles, and ends along ten.
  write("slide.json",
        R"({"sphbench_scene": 1, "dim": 2, "spacing": 0.05, "duration": 1.2, "flow_speed": 6,
      "tank": {"low": [0, 0], "high": [16, 2]}, "viscosity": {"model": "artificial", "coefficient": 0.1},
      "fluid": [{"cells": {"size": [0.7, 0.7]}, "velocity": [4, 0]}]})");
  const std::string line =
      fmt::format("run @slide.json --solver {} --threads 1 --no-frames --quiet ", GetParam());
  ASSERT_EQ(sphbench(line + "--out @alone"), 0) << err;
  for (const int ranks : {1, 2, 3, 5}) {
    ASSERT_EQ(on(ranks, line + "--out @o"), 0) << err;
    EXPECT_TRUE(record_in("o") == record_in("alone")) << ranks << " ranks";
  }
  const json ranks = results()["runs"][0]["ranks"];
  ASSERT_EQ(ranks.size(), 5);
  double particles = 0;
  for (const json& rank : ranks) {
    particles += rank["particles"].get<double>();
    for (const char* key :
         {"particles", "ghost_share", "waiting_seconds", "bytes_per_step", "peak_memory_bytes"})
      EXPECT_GT(rank[key], 0) << key;
    EXPECT_LT(rank["waiting_seconds"], rank["seconds"]);
  }
  EXPECT_NEAR(particles, 196, 1e-9);
}

INSTANTIATE_TEST_SUITE_P(Each, MpiSolver,
                         testing::Values("wcsph", "pcisph", "iisph", "isph", "dfsph"));

TEST_F(MpiRun, FramesInPiecesHoldWhatOneProcessWrites) {
  const std::string line = "run two-fluid-column --steps 10 --frames-every 5 --threads 1 ";
  ASSERT_EQ(on(4, line + "--out @o"), 0) << err;
  ASSERT_EQ(on(3, line + "--out @o"), 0) << err;
  EXPECT_THAT(out, HasSubstr("Ranks, in a mean step"));
  EXPECT_EQ(out.find("Report:"), out.rfind("Report:"));
  EXPECT_FALSE(fs::exists(path("o/frames/frame_000000005/piece_00003.vtu")));
  EXPECT_THAT(read("o/frames.pvtu.series"), HasSubstr("frames/frame_000000010.pvtu"));
  ASSERT_EQ(sphbench(line + "--out @alone"), 0) << err;
  EXPECT_EQ(sphbench("compare @alone @o --rtol 0 --out @c"), 0) << out << err;
  EXPECT_EQ(sphbench("compare @alone/frames/frame_000000010.vtk @o/frames/frame_000000010.pvtu "
                     "--rtol 0 --out @c"),
            0)
      << err;
  EXPECT_THAT(out, HasSubstr("pressure"));
  EXPECT_THAT(read("o/frames/frame_000000010.pvtu"), HasSubstr(R"(type="Int32" Name="material")"));

  ASSERT_EQ(sphbench(line + "--out @o"), 0) << err;
  EXPECT_EQ(std::distance(fs::directory_iterator(path("o/frames")), {}), 3);
  EXPECT_FALSE(fs::exists(path("o/frames.pvtu.series")));
}

TEST_F(MpiRun, AKilledRankLosesOnlyTheTimeSinceTheLastCheckpoint) {
  const std::string line = dam + "--time 0.5 --frames-per-second 10 --quiet ";
  ASSERT_EQ(sphbench(line + "--out @alone"), 0) << err;
  // It writes at each step, so the kill is likely to cut a checkpoint short.
  EXPECT_EQ(
      on(3, line + "--checkpoint-every 1e-6 --out @o", signalling("KILL", "o/checkpoint.npz")), 137)
      << err;
  EXPECT_FALSE(fs::exists(path("o/results.json")));
  ASSERT_EQ(on(2, line + "--resume --out @o"), 0) << err;
  EXPECT_TRUE(record_in("o") == record_in("alone"));
  EXPECT_EQ(sphbench("compare @alone @o --rtol 0 --out @c"), 0) << out << err;
}

TEST_F(MpiRun, ASigtermToOneRankSavesAll) {
  const std::string line = dam + "--time 1 --quiet ";
  ASSERT_EQ(sphbench(line + "--out @alone"), 0) << err;
  EXPECT_EQ(on(2, line + "--out @o", signalling("TERM", "o/frames/frame_000000000.pvtu")), 143)
      << err;
  expect_one_message("Stopped by SIGTERM");
  ASSERT_EQ(sphbench(line + "--resume --out @o"), 0) << err;
  EXPECT_TRUE(record_in("o") == record_in("alone"));
  EXPECT_EQ(json::parse(read("o/frames.pvtu.series"))["files"].size(), 2);
}

TEST_F(MpiRun, NamesTheCheckThatItLeavesOut) {
  EXPECT_EQ(on(2, dam + "--steps 5 --check --quiet --out @o"), 0) << err;
  expect_one_message("the check mesh-volume is left out");
}

TEST_F(MpiRun, ABlowUpIsReportedOnce) {
  EXPECT_EQ(on(3, dam + "--solver wcsph --dt 0.05 --quiet --out @o"), 1) << err;
  expect_one_message("blew up at");
  EXPECT_EQ(results()["runs"][0]["failure_kind"], "blow-up");
}

TEST_F(MpiRun, BadInputIsNamedOnceBeforeAnythingIsWritten) {
  for (const auto& [line, words] : std::vector<std::pair<std::string, std::string>>{
           {dam + "--sovler iisph", "sovler"},
           {dam + "--format csv", "several ranks cannot share --format csv"},
           {"run heat-bar", "several ranks cannot share solid materials, heat"},
           {"run surface-tension-cube", "several ranks cannot share agitation"},
           {"run breaking-dam --particles 3e9", "on 2 ranks at most"}}) {
    EXPECT_EQ(on(2, line + " --out @o"), 2) << line;
    expect_one_message(words);
    EXPECT_FALSE(fs::exists(path("o")));
  }
}

TEST_F(MpiRun, WhatOnlySomeRanksMeetEndsAllWithOneMessage) {
  const auto scene = [](double height) {
    return fmt::format(
        R"({{"sphbench_scene": 1, "spacing": 0.1, "fluid": [{{"cells": {{"size": [1, {}, 1]}}}}]}})",
        height);
  };
  for (const char* folder : {"0", "1", "2"}) fs::create_directory(path(folder));
  const std::string apart = R"(cd $r; exec "$@")";
  const std::string line = "run scene.json --steps 2 --quiet --out o";
  write("0/scene.json", scene(1));
  EXPECT_EQ(on(3, line, apart), 2);
  expect_one_message("scene.json");

  write("1/scene.json", scene(1));
  write("2/scene.json", scene(2));
  EXPECT_EQ(on(3, line, apart), 2);
  expect_one_message("unlike rank 2");

  write("2/scene.json", scene(1));
  EXPECT_EQ(on(3, line, apart), 4);
  expect_one_message("rank 1 cannot see the folder");
  EXPECT_EQ(on(3, line + " --no-frames", apart), 0) << err;
}

TEST_F(MpiRun, AFullDiskOnOneRankKeepsTheEarlierCheckpoint) {
  const std::string line =
      "run breaking-dam --particles 6k --steps 2 --threads 1 --no-frames --quiet "
      "--checkpoint-every 1e-6 --out @o";
  ASSERT_EQ(on(2, line), 0) << err;
  const std::string whole = read("o/checkpoint.npz");
  // Over TCP, since shared memory is a file too.
  const std::string limited =
      R"(export OMPI_MCA_btl=self,tcp OMPI_MCA_btl_tcp_if_include=lo PMIX_MCA_gds=hash
         if ((r == 1)); then trap '' XFSZ; ulimit -f 50; fi
         exec "$@")";
  EXPECT_EQ(on(2, line, limited), 4) << err;
  expect_one_message("part_00001.npz: File too large");
  EXPECT_TRUE(read("o/checkpoint.npz") == whole);
  EXPECT_EQ(on(2, line + " --resume"), 0) << err;
}

TEST_F(MpiRun, RanksWithOtherCommandsOrAloneRunTheirOwnScenes) {
  ASSERT_EQ(on(3, dam + "--steps 2 --quiet", "exec \"$@\" --out $((r / 2))"), 0) << err;
  EXPECT_EQ(json::parse(read("0/results.json"))["runs"][0]["ranks"].size(), 2);
  EXPECT_FALSE(json::parse(read("1/results.json"))["runs"][0].contains("ranks"));
  ASSERT_EQ(on(2, dam + "--steps 2 --quiet --alone --out o", R"(cd $r; exec "$@")"), 0) << err;
  EXPECT_TRUE(record_in("0/o") == record_in("1/o"));
}

}  // namespace
}  // namespace sphbench::test
