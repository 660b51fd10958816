#include <fmt/format.h>
#include <gmock/gmock.h>

#include <csignal>

#include "io/checkpoints/checkpoint_file.hpp"
#include "io/results/results_json.hpp"
#include "solvers/setup/initial_state.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/program.hpp"
#include "verification/runs/run.hpp"

namespace sphbench::test {
namespace {

namespace fs = std::filesystem;

constexpr const char* stored_run = SPHBENCH_SOURCE "/tests/fixtures/checkpoint-1";

/// Keeps the state after one step, in memory.
class KeeperAtStep final : public RunKeeper {
 public:
  explicit KeeperAtStep(int step) : steps_left_(step) {}
  std::optional<Snapshot> take_saved() override { return saved; }
  bool is_due(double /*time*/, double /*dt*/) override { return --steps_left_ == 0; }
  void write(Snapshot& snapshot) override { saved = snapshot; }

  std::optional<Snapshot> saved;

 private:
  int steps_left_;
};

TEST(Resuming, EveryBuiltInSceneEndsOnTheRecordOfAWholeRun) {
  for (const BuiltinScene& scene : builtin_scenes()) {
    for (const BuiltinScene* one_case : scene.cases()) {
      SCOPED_TRACE(std::string(scene.name) + ' ' + one_case->case_name());
      const std::size_t particles = one_case->quick_particles;
      RunRequest request{
          one_case->with_particles(static_cast<double>(particles > 5000 ? 800 : particles)),
          one_case->settings_for(""),
          find_backend("auto"),
          1,
          one_case,
          14};
      request.settings.damped_start = false;
      KeeperAtStep keeper(8);
      request.keeper = &keeper;
      const InitialState initial = make_initial_state(request.scene);
      const auto judged_record = [&] {
        RunRecord run = run_scene(request, initial);
        judge_run(request, run);
        run.seconds = {};
        return run_to_json(run);
      };
      const std::string whole = judged_record();
      ASSERT_TRUE(keeper.saved);
      int steps_taken = 0;
      request.on_progress = [&](double /*share*/) { ++steps_taken; };
      EXPECT_TRUE(judged_record() == whole);
      EXPECT_EQ(steps_taken, 6);
    }
  }
}

class Checkpoint : public Program {
 protected:
  static std::string run_of(const std::string& flags) {
    return "run floating-box --particles 300 --threads 1 --quiet " + flags;
  }
  /// Sends the signal once a file exists, and returns how the run ended.
  int interrupt(const std::string& flags, const std::string& awaited, int signal) {
    std::vector<std::string> command{
        "bash", "-c",
        fmt::format(R"("$@" & until [[ -e $0 ]] || ! kill -0 $!; do sleep 0.002; done
                       kill -{} $!; wait $!)",
                    signal),
        path(awaited)};
    for (const std::string& word : words_of(run_of(flags))) command.push_back(word);
    const int code = run_child(command, {}, path("stdout"), path("stderr"));
    err = read("stderr");
    return code;
  }
  json record_in(const std::string& folder) const {
    json run = json::parse(read(folder + "/results.json"))["runs"][0];
    run.erase("seconds");
    return run;
  }
  void expect_same_output(const std::string& a, const std::string& b) const {
    EXPECT_TRUE(record_in(a) == record_in(b));
    EXPECT_EQ(read(a + "/frames.vtk.series"), read(b + "/frames.vtk.series"));
    for (const char* folder : {"frames", "bodies"}) {
      for (const auto& frame : fs::directory_iterator(fs::path(path(a)) / folder)) {
        const std::string name = fmt::format("/{}/{}", folder, frame.path().filename().string());
        EXPECT_TRUE(read(a + name) == read(b + name)) << name;
      }
    }
  }
};

TEST_F(Checkpoint, AKilledOrTerminatedRunEndsAsAWholeOneDoes) {
  const std::string flags = "--time 3 --frames-per-second 7 --check ";
  const int verdict = sphbench(run_of(flags + "--out @whole"));

  // It writes at each step, so the kill is likely to cut a checkpoint short.
  EXPECT_EQ(
      interrupt(flags + "--checkpoint-every 1e-6 --out @killed", "killed/checkpoint.npz", SIGKILL),
      128 + SIGKILL);
  EXPECT_EQ(sphbench(run_of(flags + "--resume --out @killed")), verdict) << err;
  expect_same_output("whole", "killed");

  EXPECT_EQ(interrupt(flags + "--out @ended", "ended/frames/frame_000000000.vtk", SIGTERM),
            128 + SIGTERM);
  EXPECT_THAT(err, HasSubstr("--resume goes on from"));
  EXPECT_FALSE(fs::exists(path("ended/results.json")));
  EXPECT_EQ(sphbench(run_of(flags + "--resume --out @ended")), verdict) << err;
  expect_same_output("whole", "ended");
}

TEST_F(Checkpoint, AWriteThatFailsHalfWayLeavesTheLastOneWhole) {
  const std::string flags = "--steps 20 --no-frames --checkpoint-every 0.01 --out @o";
  ASSERT_EQ(sphbench(run_of(flags)), 0) << err;
  const std::string before = read("o/checkpoint.npz");
  std::vector<std::string> command{"bash", "-c", R"(ulimit -c 0 -f 8; "$@"; exit $?)", "-"};
  for (const std::string& word : words_of(run_of(flags))) command.push_back(word);
  EXPECT_EQ(run_child(command, {}, path("stdout"), path("stderr")), 128 + SIGXFSZ);
  EXPECT_TRUE(read("o/checkpoint.npz") == before);
}

TEST_F(Checkpoint, OfAnotherRunIsRefusedWithTheDifferenceNamed) {
  ASSERT_EQ(sphbench(run_of("--time 0.05 --checkpoint-every 0.02 --out @o")), 0) << err;
  const std::string results = read("o/results.json");
  for (const auto& [flags, named] : std::vector<std::pair<std::string, std::string>>{
           {"--solver dfsph", "solver was iisph, and is dfsph"},
           {"--eta 0.002", "eta was not given, and is 0.002"},
           {"--time 0.06", "time was 0.05, and is 0.06"},
           {"--particles 900", "spacing was"},
           {"--backend reference", "and is reference"},
           {"--kernel wendland", "kernel was cubic, and is wendland"},
           {"--walls balanced", "walls was not given, and is balanced"},
           {"--frames-per-second 100", "frames-per-second was not given, and is 100"}}) {
    EXPECT_EQ(sphbench(run_of("--time 0.05 --resume --out @o " + flags)), 2);
    EXPECT_THAT(err, HasSubstr(named));
  }
  EXPECT_EQ(sphbench("run wave-tank --resume --out @o"), 2);
  EXPECT_THAT(err, HasSubstr("scene was floating-box, and is wave-tank"));
  EXPECT_EQ(sphbench(run_of("--resume --out @elsewhere")), 2);
  EXPECT_THAT(err, HasSubstr("there is no checkpoint"));
  EXPECT_TRUE(read("o/results.json") == results);
  EXPECT_EQ(sphbench(run_of("--time 0.05 --resume --out @o --threads 2")), 0) << err;
}

TEST_F(Checkpoint, OfAnEditedSceneFileNamesTheKey) {
  json scene = json::parse(read_bytes(std::string(stored_run) + "/scene.json", 1 << 20));
  write("scene.json", scene.dump());
  const std::string line = "run @scene.json --no-frames --quiet --out @o ";
  ASSERT_EQ(sphbench(line + "--checkpoint-every 0.02"), 0) << err;
  scene["emitters"][0]["speed"] = 2.5;
  write("scene.json", scene.dump());
  EXPECT_EQ(sphbench(line + "--resume"), 2);
  EXPECT_THAT(err, HasSubstr("emitters[0].speed was 2, and is 2.5"));

  scene["emitters"][0]["speed"] = 2;
  write("renamed.json", scene.dump());
  EXPECT_EQ(sphbench("run @renamed.json --no-frames --out @o --resume --eta 0.1%"), 0) << err;
  EXPECT_EQ(record_in("o")["scene"], "renamed");
}

TEST_F(Checkpoint, IsSetAsideWhenAnotherRunReplacesItsFrames) {
  ASSERT_EQ(sphbench(run_of("--time 0.05 --checkpoint-every 0.02 --out @o")), 0) << err;
  ASSERT_EQ(sphbench(run_of("--time 0.05 --solver dfsph --out @o")), 0) << err;
  EXPECT_EQ(sphbench(run_of("--time 0.05 --resume --out @o")), 2);
  EXPECT_TRUE(fs::exists(path("o/checkpoint.npz.sphbench-old")));
}

class StoredCheckpoint : public Checkpoint, public testing::WithParamInterface<int> {};
INSTANTIATE_TEST_SUITE_P(Format, StoredCheckpoint, testing::Values(1, 2));

TEST_P(StoredCheckpoint, GoesOn) {
  fs::copy(fmt::format(SPHBENCH_SOURCE "/tests/fixtures/checkpoint-{}", GetParam()), path("o"),
           fs::copy_options::recursive);
  const std::string line =
      fmt::format("run {}/scene.json --backend reference --no-frames --quiet ", stored_run);
  ASSERT_EQ(sphbench(line + "--resume --out @o"), 0) << err;
  ASSERT_EQ(sphbench(line + "--out @whole"), 0) << err;
  const json resumed = record_in("o");
  const json whole = record_in("whole");
  EXPECT_EQ(resumed["steps"], whole["steps"]);
  EXPECT_EQ(resumed["particles"], whole["particles"]);
  // Not the hash: another processor or compiler wrote the file.
  for (const auto& [name, values] : whole["series"].items()) {
    ASSERT_EQ(resumed["series"][name].size(), values.size());
    EXPECT_NEAR(resumed["series"][name].back(), values.back(), 1e-6) << name;
  }
}

TEST(CheckpointFile, WithAnyByteChangedOrCutOffIsRefusedOrTheSame) {
  const std::string bytes = read_bytes(std::string(stored_run) + "/checkpoint.npz", 1 << 20);
  const Snapshot whole = parse_checkpoint(bytes, "file");
  int refused = 0;
  for (std::size_t at = 0; at < bytes.size(); at += 397) {
    EXPECT_THROW(parse_checkpoint(bytes.substr(0, at), "file"), InputError);
    std::string changed = bytes;
    changed[at] = static_cast<char>(~changed[at]);
    try {
      // A changed name shows later, as a missing entry.
      for (const auto& [name, array] : parse_checkpoint(changed, "file").entries)
        EXPECT_TRUE(!whole.entries.contains(name) || whole.entries.at(name).bytes == array.bytes);
    } catch (const InputError&) {
      ++refused;
    }
  }
  EXPECT_GT(refused, 20);
}

TEST_F(Checkpoint, OpensInNumPyAndALaterFormatIsNamed) {
  const std::string script = R"(import sys, numpy
saved = dict(numpy.load(sys.argv[1]))
ids = saved["simulation/fields/id"]
assert sorted(ids) == list(range(len(saved["simulation/fields/position.x"])))
saved["sphbench-checkpoint"] += 2
numpy.savez(sys.argv[2], **saved))";
  ASSERT_EQ(run_child({"/usr/bin/python3", "-c", script,
                       std::string(stored_run) + "/checkpoint.npz", path("later.npz")},
                      {}, path("stdout"), path("stderr")),
            0)
      << read("stderr");
  EXPECT_THAT(error_of([&] { read_checkpoint(path("later.npz")); }),
              HasSubstr("a checkpoint of format 3, but this sphbench reads 1 and 2"));
}

}  // namespace
}  // namespace sphbench::test
