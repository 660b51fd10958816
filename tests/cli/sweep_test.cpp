#include <gmock/gmock.h>

#include <thread>

#include "bench/sweep/claims.hpp"
#include "io/outputs/earlier_results.hpp"
#include "io/results/results_json.hpp"
#include "os/allowance.hpp"
#include "os/os.hpp"
#include "tests/support/program.hpp"

namespace sphbench::test {
namespace {

namespace fs = std::filesystem;
using testing::Contains;
using testing::HasSubstr;
using testing::Not;

const std::string grid =
    "sweep breaking-dam --particles 300 --time 0.5 --threads 1 --solver iisph,pcisph "
    "--dt 0.005,0.01 --eta 0.1%,0.03%";

class Sweep : public Program {
 protected:
  std::vector<std::string> hashes(const std::string& folder) const {
    std::vector<std::string> all;
    for (const RunRecord& run : read_results(path(folder)).runs) all.push_back(run.state_hash);
    return all;
  }
  std::vector<std::string> plain_hashes() {
    EXPECT_EQ(sphbench(grid + " --out @plain"), 0) << err;
    EXPECT_EQ(hashes("plain").size(), 8);
    return hashes("plain");
  }
  std::vector<fs::path> stored(const std::string& folder) const {
    std::vector<fs::path> files;
    std::error_code absent;
    for (const auto& entry : fs::directory_iterator(path(folder + "/runs"), absent)) {
      if (entry.path().extension() == ".json") files.push_back(entry.path());
    }
    return files;
  }
  json open_page(const std::string& page) {
    EXPECT_EQ(run_child({"/usr/bin/python3", SPHBENCH_SOURCE "/tests/reports/open_page.py",
                         path(page), "390"},
                        {}, path("page"), path("page.log"), 120),
              0)
        << read("page.log");
    return json::parse(read("page"));
  }
};

TEST_F(Sweep, EachRunIsTheRunCommandsRun) {
  const std::vector<std::string> plain = plain_hashes();
  ASSERT_EQ(sphbench("run breaking-dam --particles 300 --time 0.5 --solver pcisph --dt 0.01 "
                     "--eta 0.03% --no-frames --out @o"),
            0);
  EXPECT_EQ(hashes("o")[0], plain.back());
  EXPECT_NE(plain[0], plain[1]);
}

TEST_F(Sweep, TwoMergedShardsEqualOnePlainRun) {
  ASSERT_EQ(sphbench(grid + " --shard 1/2 --out @a"), 0);
  EXPECT_THAT(err, HasSubstr("lacks 4 of the sweep's"));
  ASSERT_EQ(sphbench(grid + " --shard 0/2 --out @b"), 0);
  ASSERT_EQ(sphbench("report @b @a/results.json @a --out @o"), 0) << err;
  EXPECT_THAT(out, HasSubstr("8 of 8 runs are done"));
  EXPECT_EQ(hashes("o"), plain_hashes());
}

TEST_F(Sweep, OtherPhysicsIsAnotherSetUp) {
  std::set<std::string> set_ups;
  for (const std::string physics :
       {"--walls weighted", "--walls balanced", "--tension 0.1 --tension-core 0"}) {
    ASSERT_EQ(
        sphbench("sweep breaking-dam --particles 100 --steps 1 --solver iisph --fresh --out @o " +
                 physics),
        0)
        << err;
    set_ups.insert(results()["runs"][0]["sweep"]["set_up"].get<std::string>());
  }
  EXPECT_EQ(set_ups.size(), 3);
}

TEST_F(Sweep, TwoMpiRanksEqualOnePlainRun) {
  if (!SPHBENCH_HAS_MPI) GTEST_SKIP() << "built without MPI";
  // Each rank works in a folder of its own, as on hosts that share no files.
  std::vector<std::string> command{
      "mpirun",
      "--allow-run-as-root",
      "--oversubscribe",
      "--mca",
      "btl",
      "self,vader",
      "-n",
      "2",
      "sh",
      "-c",
      R"(mkdir "$0$OMPI_COMM_WORLD_RANK" && cd "$0$OMPI_COMM_WORLD_RANK" && exec "$@")",
      path("rank")};
  for (const std::string& word : words_of(grid + " --out o")) command.push_back(word);
  // Open MPI leaks from plug-ins that it has unloaded, which no suppression can name.
  ASSERT_EQ(run_child(command, {"LSAN_OPTIONS=detect_leaks=0"}, path("log"), path("log"), 120), 0)
      << read("log");
  EXPECT_EQ(hashes("rank0/o"), plain_hashes());
  EXPECT_TRUE(fs::is_empty(path("rank1")));
  EXPECT_THAT(read("log"), HasSubstr("on rank 1"));
}

/// Two tasks at once, as srun starts them without MPI. In `line`, $r is the task's number.
std::string as_two_slurm_tasks(const std::string& line) {
  return "export SLURM_STEP_NUM_TASKS=2 SLURM_STEP_TASKS_PER_NODE=2; task() { r=$1; "
         "SLURM_PROCID=$r '" SPHBENCH_PROGRAM "' " +
         line + "; }; cd \"$0\"; task 0 & task 1 && wait $!";
}

std::size_t runs_in_log(const std::string& log) {
  return static_cast<std::size_t>(std::count(log.begin(), log.end(), '['));
}

TEST_F(Sweep, SlurmTasksWithoutMpiShareTheRunsThroughTheFolder) {
  ASSERT_EQ(run_child({"sh", "-c", as_two_slurm_tasks(grid + " --out o"), path("")}, {},
                      path("out"), path("log"), 120),
            0)
      << read("log");
  EXPECT_EQ(runs_in_log(read("log")), 8) << read("log");
  EXPECT_EQ(hashes("o"), plain_hashes());
}

TEST_F(Sweep, TasksWithSweepsOfTheirOwnEachRunAllOfIt) {
  const std::string line =
      "sweep breaking-dam --particles 100 --steps $((r + 1)) --solver iisph,wcsph --out o$r";
  ASSERT_EQ(run_child({"sh", "-c", as_two_slurm_tasks(line), path("")}, {}, path("out"),
                      path("log"), 120),
            0)
      << read("log");
  EXPECT_EQ(hashes("o0").size(), 2);
  EXPECT_EQ(hashes("o1").size(), 2);
}

TEST_F(Sweep, ARunThatAnotherProcessHasIsLeftToItWithTheReports) {
  const std::string line =
      "sweep breaking-dam --particles 100 --steps 1 --solver iisph,wcsph --out @o";
  ASSERT_EQ(sphbench(line), 0);
  const RunClaims claims(path("o"));
  ASSERT_TRUE(claims.claim(results()["sweep"]["planned"][0]));
  ASSERT_EQ(sphbench(line + " --fresh"), 0);
  EXPECT_EQ(runs_in_log(err), 1) << err;
  EXPECT_FALSE(fs::exists(path("o/results.json"))) << "it describes the runs before";
  EXPECT_THAT(table_files(path("o")), testing::Each(testing::ResultOf(
                                          [](const fs::path& p) { return fs::exists(p); }, false)));
}

TEST_F(Sweep, PmixAloneSharesTheRunsAndTheJobsCores) {
  if (!SPHBENCH_HAS_MPI) GTEST_SKIP() << "built without MPI";
  if (!os::controls_cores()) GTEST_SKIP() << "the POSIX form cannot see which cores it may use";
  const std::string core = std::to_string(os::allowed_cores().front());
  std::vector<std::string> command{"mpirun",
                                   "--allow-run-as-root",
                                   "--oversubscribe",
                                   "--mca",
                                   "btl",
                                   "self,vader",
                                   "-n",
                                   "2",
                                   "env",
                                   "-u",
                                   "OMPI_COMM_WORLD_SIZE",
                                   "-u",
                                   "OMPI_COMM_WORLD_LOCAL_SIZE",
                                   "taskset",
                                   "-c",
                                   core};
  for (const std::string& word :
       words_of("sweep breaking-dam --particles 100 --steps 1 --solver iisph,wcsph --out @o"))
    command.push_back(word);
  ASSERT_EQ(run_child(command, {"LSAN_OPTIONS=detect_leaks=0"}, path("out"), path("log"), 120), 0)
      << read("log");
  EXPECT_EQ(runs_in_log(read("log")), 2);
  EXPECT_THAT(read("log"), HasSubstr("on rank 1"));
  for (const RunRecord& run : read_results(path("o")).runs) {
    EXPECT_EQ(run.threads, 1);
    EXPECT_TRUE(run.sweep->oversubscribed) << "two ranks had one core";
  }
}

TEST_F(Sweep, KilledAndResumedEqualsOnePlainRun) {
  ASSERT_EQ(sphbench("run breaking-dam --particles 100 --steps 1 --out @o"), 0)
      << "an older result";
  {
    const ChildProcess killed(words_of(grid + " --backend reference --out @o"), {}, path("log"),
                              path("log"));
    for (int wait = 0; stored("o").empty() && wait < 60'000; ++wait) {
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
  }
  const std::vector<fs::path> finished = stored("o");
  ASSERT_THAT(finished.size(), testing::AllOf(testing::Ge(1), testing::Lt(8)));
  const std::string first = read_bytes(finished[0], 1 << 30);
  EXPECT_EQ(sphbench("report @o --out @partial"), 0) << err;
  EXPECT_THAT(out, HasSubstr(std::to_string(finished.size()) + " of 8 runs are done"));

  ASSERT_EQ(sphbench(grid + " --backend reference --out @o"), 0);
  EXPECT_THAT(err, HasSubstr("of 8 runs are already stored"));
  EXPECT_EQ(read_bytes(finished[0], 1 << 30), first);
  ASSERT_EQ(sphbench(grid + " --backend reference --out @plain"), 0);
  EXPECT_EQ(hashes("o"), hashes("plain"));
}

TEST_F(Sweep, ReusesARunOnlyIfNothingThatDecidesItHasChanged) {
  fs::copy(SPHBENCH_SOURCE "/examples/cube.obj", path("cube.obj"));
  std::string scene = read_text(SPHBENCH_SOURCE "/examples/dam.json", 1 << 20);
  write("dam.json", scene);
  const auto is_reused = [&](const std::string& more) {
    EXPECT_EQ(sphbench("sweep @dam.json --solver iisph --steps 1 --out @o " + more), 0) << err;
    return err.find("already stored") != std::string::npos;
  };
  EXPECT_FALSE(is_reused("--eta 0.1%"));
  EXPECT_TRUE(is_reused("--eta 0.001 --backend auto --pressure-solve jacobi"));
  EXPECT_FALSE(is_reused("--eta 0.1% --fresh"));
  write_file(stored("o")[0], "{\"format\": 1, \"ru");
  EXPECT_FALSE(is_reused("--eta 0.1%"));
  EXPECT_THAT(err, HasSubstr("runs again"));
  EXPECT_FALSE(is_reused("--eta 0.1% --viscosity 0.02"));
  scene.insert(scene.find("\"particleRadius\""), "\"gravitation\": [0, -5, 0], ");
  write("dam.json", scene);
  EXPECT_FALSE(is_reused("--eta 0.1%"));
}

TEST_F(Sweep, ARunThatDivergesIsAResult) {
  ASSERT_EQ(
      sphbench("sweep breaking-dam --particles 300 --time 0.5 --solver wcsph,iisph --dt 0.02,auto "
               "--pressure-solve jacobi,accelerated --out @o"),
      0)
      << err;
  const Results results = read_results(path("o"));
  ASSERT_EQ(results.runs.size(), 6) << "wcsph has no pressure solve to vary";
  EXPECT_NE(results.runs[0].failure, "");
  EXPECT_EQ(results.runs[1].failure, "");
  EXPECT_THAT(out, HasSubstr("of which 1 diverged"));
}

TEST_F(Sweep, AStudyFileGivesEachSolverItsOwnListsAndFlagsOverrideIt) {
  write("study.json", R"({"format": 1, "scene": "breaking-dam", "particles": 200, "time": 9,
      "runs": [{"solver": "wcsph", "eta": ["1%", 0.02]}, {"solver": ["iisph", "isph"], "dt": 0.01}]})");
  ASSERT_EQ(sphbench("sweep @study.json --steps 2 --out @o"), 0) << err;
  const Results results = read_results(path("o"));
  ASSERT_EQ(results.runs.size(), 4);
  EXPECT_EQ(results.runs[1].eta, 0.02);
  EXPECT_EQ(results.runs[3].dt, 0.01);
  EXPECT_EQ(results.runs[3].steps, 2);
}

TEST_F(Sweep, RefusesABadPlanBeforeAnyRun) {
  write("typo.json", R"({"format": 1, "scene": "breaking-dam", "runs": [{}, {"dts": [1]}]})");
  write("new.json", R"({"format": 2, "scene": "breaking-dam"})");
  std::string many = "1";
  for (int k = 2; k < 30; ++k) many += ',' + std::to_string(k);
  const std::string too_many = "breaking-dam --dt " + many + " --threads " + many;
  for (const auto& [line, message] :
       std::map<std::string, std::string>{{"@typo.json", "runs[1] has the unknown key 'dts'"},
                                          {"@new.json", "study file of format 2"},
                                          {"breaking-dam --dt 0.01,fast", "--dt must be a number"},
                                          {"breaking-dam --time 1,2", "time takes one value"},
                                          {"breaking-dam --shard 3/2", "--shard must be I/N"},
                                          {"breaking-dam --particles 100,1e15", "GB"},
                                          {too_many, "at most 2000"}}) {
    EXPECT_EQ(sphbench("sweep " + line + " --out @o"), 2) << line;
    EXPECT_THAT(err, HasSubstr(message));
    EXPECT_FALSE(fs::exists(path("o")));
  }
}

TEST_F(Sweep, MoreThreadsThanCoresAreMarked) {
  const std::string threads = std::to_string(std::thread::hardware_concurrency() + 1);
  ASSERT_EQ(
      sphbench("sweep breaking-dam --particles 200 --steps 2 --solver iisph --out @o --threads " +
               threads),
      0);
  EXPECT_THAT(out, HasSubstr("threads, oversubscribed"));
}

TEST_F(Sweep, ItsPageOpensCleanlyOnAPhoneWithEveryPlot) {
  ASSERT_EQ(sphbench(grid + " --out @o"), 0);
  // A busy machine must not split the runs into two pools here.
  Results results = read_results(path("o"));
  for (RunRecord& run : results.runs) run.sweep->oversubscribed = false;
  write("o/results.json", to_json(results));
  ASSERT_EQ(sphbench("report @o --out @o"), 0);
  const json page = open_page("o/report.html");
  EXPECT_EQ(page["console"], json::array());
  EXPECT_EQ(page["requests"], json::array());
  EXPECT_EQ(page["broken"], json::array());
  EXPECT_EQ(page["overflow"], 0);
  for (const char* plot : {"Cost against error", "Iterations against step, at eta = 0.1%",
                           "Iterations against step, at eta = 0.03%", "The step at mid-run",
                           "time per phase", "under iisph", "under pcisph"}) {
    EXPECT_THAT(page["plots"].get<std::vector<std::string>>(), Contains(HasSubstr(plot)));
  }
  EXPECT_EQ(std::distance(fs::directory_iterator(path("o/tables")), {}), 3);
  EXPECT_THAT(read("o/tables/table-02-runs.csv"), HasSubstr("\niisph,fixed,0.005,0.1,"));
}

TEST_F(Sweep, TheBrowserCheckSeesEachPlantedFault) {
  write(
      "bad.html",
      R"(<!DOCTYPE html><img alt="x" src="missing.png"><script>oops()</script><p style="width:900px">x)");
  const json page = open_page("bad.html");
  EXPECT_EQ(page["broken"], json::array({"x"}));
  EXPECT_EQ(page["requests"].size(), 1);
  EXPECT_THAT(page["console"].dump(), HasSubstr("oops"));
  EXPECT_GT(page["overflow"], 0);
}

using Report = Sweep;

TEST_F(Report, RendersAStoredRunAgainByteForByteAndKeepsItsVerdict) {
  ASSERT_EQ(sphbench("run martin-moyce --particles 50 --check --no-frames --out @a"), 1);
  EXPECT_EQ(sphbench("report @a --out @o"), 1);
  for (const std::string file : {"results.json", "summary.md", "junit.xml", "report.html"}) {
    EXPECT_TRUE(read("a/" + file) == read("o/" + file)) << file;
  }
}

TEST_F(Report, TellsTwinsApartAndRefusesWhatCannotBeMerged) {
  ASSERT_EQ(sphbench("run breaking-dam --particles 100 --steps 1 --no-frames --out @a"), 0);
  ASSERT_EQ(sphbench("report @a @a --out @o"), 0);
  EXPECT_THAT(out, HasSubstr("iisph-part2"));
  ASSERT_EQ(sphbench("sweep breaking-dam --particles 100 --steps 1 --solver iisph --out @b"), 0);
  EXPECT_EQ(sphbench("report @a @b --out @o"), 2);
  write("c.json", R"({"format": 1, "runs": [{"series": {"time": [0], "volume": [1, 2]}}]})");
  EXPECT_EQ(sphbench("report @c.json --out @o"), 2);
  EXPECT_THAT(err, HasSubstr("c.json: runs[0] has a series of another length"));
  EXPECT_THAT(read("o/results.json"), Not(HasSubstr("c.json")));
}

}  // namespace
}  // namespace sphbench::test
