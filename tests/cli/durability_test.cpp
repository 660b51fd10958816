// What goes wrong outside loses nothing.

#include <gmock/gmock.h>
#include <unistd.h>

#include "io/particles/particle_table.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/program.hpp"

namespace sphbench::test {
namespace {

class Mishaps : public Program {
 protected:
  void SetUp() override {
    ASSERT_EQ(sphbench("run breaking-dam --particles 100 --steps 1 --no-frames --out @o"), 0);
  }

  /// Runs a bash script in which "$@" is our command.
  int within(const std::string& script, const std::string& line) {
    std::vector<std::string> command = words_of(line);
    command.insert(command.begin(), {"bash", "-c", script, path("o")});
    const int code = run_child(command, {}, path("stdout"), path("stderr"), 60);
    err = read("stderr");
    return code;
  }

  std::vector<std::string> reports(const std::string& end = "") const {
    return {read("o/results.json" + end), read("o/junit.xml" + end), read("o/summary.md" + end),
            read("o/report.html" + end)};
  }
  const std::string larger_run_ =
      "run breaking-dam --particles 2000 --steps 20 --threads 1 --no-frames --out @o";
};

// A limit on file size fails a write half-way, as a full disk does. Unless it is ignored, its
// signal then kills the process as surely as SIGKILL.
TEST_F(Mishaps, AFullDiskOrAKillInMidWriteLeavesEarlierResultsWhole) {
  const std::vector<std::string> before = reports();
  // The thread sanitiser would map a temporary file of its own, which the limit cuts short.
  const std::string limited = R"(ulimit -c 0 -f 8; TMPDIR=$0/none exec "$@" --quiet)";
  EXPECT_EQ(within("trap '' XFSZ; " + limited, larger_run_), 4);
  EXPECT_THAT(err, HasSubstr("cannot write " + path("o/results.json")));
  EXPECT_EQ(reports(), before);
  EXPECT_GT(within(limited, larger_run_), 128);
  EXPECT_EQ(reports(), before);
}

TEST_F(Mishaps, NoCommandReplacesItsOwnInput) {
  ASSERT_EQ(sphbench("run breaking-dam --particles 100 --steps 1 --out @o"), 0);
  const std::string frame = "o/frames/frame_000000001.vtk";

  write("restart.json",
        R"({"sphbench_scene": 1, "spacing": 0.5, "fluid": [{"file": ")" + frame + "\"}]}");
  const std::vector<std::pair<std::string, std::string>> cases{
      {frame, "run @restart.json --steps 2 --out @o"},
      {frame, "eval @" + frame + " --radius 0.25 --out @" + frame},
      {"o/results.json", "regress @o @o/results.json --out @o"}};
  for (const auto& [input, command] : cases) {
    const std::string before = read(input);
    EXPECT_EQ(sphbench(command), 2) << command;
    EXPECT_THAT(err, HasSubstr("would replace the input"));
    EXPECT_EQ(read(input), before);
  }
  EXPECT_EQ(sphbench("run @restart.json --steps 2 --out @p"), 0) << err;
}

TEST_F(Mishaps, AnInterruptedRunSetsEarlierResultsAsideAndLeavesOnlyWholeFrames) {
  const std::vector<std::string> before = reports();
  for (const std::string signal : {"INT", "KILL"}) {
    std::filesystem::remove_all(path("o/frames"));
    EXPECT_GT(
        within(
            R"(set -m; "$@" & until [[ -e $0/frames/frame_000000003.vtk ]]; do sleep 0.01; done; kill -)" +
                signal + " $!; wait $!",
            "run breaking-dam --particles 2000 --steps 1000000 --frames-every 1 --threads 1 --out "
            "@o"),
        128);
    EXPECT_EQ(reports(".sphbench-old"), before);
    for (const std::string name : {"results.json", "junit.xml", "summary.md", "report.html"}) {
      EXPECT_FALSE(std::filesystem::exists(path("o/" + name))) << name;
    }
    std::set<std::size_t> sizes;
    for (const auto& entry : std::filesystem::directory_iterator(path("o/frames"))) {
      if (entry.path().extension() == ".vtk")
        sizes.insert(read_particles(entry.path(), Columns::all()).size());
    }
    EXPECT_EQ(sizes.size(), 1);
  }
}

TEST_F(Mishaps, AReadOnlyFolderIsRefusedBeforeTheWork) {
  // Root may write anywhere, unless it gives that right up.
  const std::string plainly =
      geteuid() == 0 ? "setpriv --bounding-set=-dac_override --inh-caps=-all " : "";
  if (within(plainly + "true", "") != 0) GTEST_SKIP() << "root cannot give up its rights here";
  const std::vector<std::string> before = reports();
  EXPECT_EQ(within(R"(chmod a-w "$0"; )" + plainly + R"("$@"; code=$?; chmod u+w "$0"; exit $code)",
                   "run breaking-dam --steps 100000000 --out @o"),
            4);
  EXPECT_THAT(err, HasSubstr("cannot write to the folder"));
  EXPECT_EQ(reports(), before);
}

TEST_F(Mishaps, InputPastALimitIsRefusedInLittleMemoryAndTime) {
#ifdef SPHBENCH_SANITISED
  GTEST_SKIP() << "a sanitiser reserves terabytes of address space";
#endif
  write("deep.json", std::string(1'000'000, '['));
  ASSERT_EQ(
      within(
          R"(head -c 16M /dev/zero | gzip >"$0/part"; for _ in {0..256}; do cat "$0/part"; done >"$0/bomb")",
          ""),
      0);
  std::string fifty = "1e-5";
  for (int k = 2; k <= 50; ++k) fifty += ',' + std::to_string(k) + "e-5";
  write(
      "wide.json",
      R"({"sphbench_scene": 1, "spacing": 0.001, "fluid": [{"block": {"low": 0, "high": 100}}]})");
  write("mm.json",
        R"({"sphbench_scene": 1, "spacing": 0.01, "fluid": [{"block": {"low": 0, "high": 0.1}}],
                       "solids": {"hull": {"sphere": {"centre": 0, "radius": 5000}}}})");
  std::filesystem::resize_file(write("huge.csv", "x,y,z\n"), std::uintmax_t{5} << 30);
  const std::vector<std::pair<std::string, std::string>> cases{
      {"run @deep.json", "nested more than"},
      {"run @wide.json", "particles need"},
      {"run @mm.json", "is it in millimetres?"},
      {"run breaking-dam --particles 100M", "particles need"},
      {"sweep breaking-dam --solver iisph --dt " + fifty + " --eta " + fifty, "at most 2000"},
      {"validate @o/bomb --radius 1", "expands more than 500 times"},
      {"validate @huge.csv --radius 1", "huge.csv"}};
  for (const auto& [line, cause] : cases) {
    EXPECT_EQ(within(R"(ulimit -v 1000000 -t 3; exec "$@")", line + " --out @o"), 2) << line;
    EXPECT_THAT(err, HasSubstr(cause));
  }
}

TEST_F(Mishaps, AGermanLocaleChangesNoNumber) {
  const std::string make_locale =
      R"(export LOCPATH=$0/locales; mkdir -p "$LOCPATH"; localedef -i de_DE -f UTF-8 "$LOCPATH/de_DE.UTF-8" &&)";
  if (within(make_locale + R"( [[ $(LC_ALL=de_DE.UTF-8 env printf %.1f 1) == 1,0 ]])", "") != 0) {
    GTEST_SKIP() << "the package locales is missing";
  }
  const auto outputs = [&](const std::string& locale) {
    const std::string script = R"(export LOCPATH=$0/locales LC_ALL=)" + locale + R"(; exec "$@")";
    EXPECT_EQ(within(script, "report @o/results.json --out @again"), 0) << err;
    EXPECT_EQ(
        within(script,
               "run breaking-dam --particles 100 --time 0.05 --eta 0.05% --format csv --out @r"),
        0)
        << err;
    return std::vector{read("again/results.json"), read("again/summary.md"),
                       read("again/report.html"), read("r/frames/frame_000000000.csv"),
                       read("r/frames.csv.series")};
  };
  const auto without_dates = [](std::vector<std::string> texts) {
    for (std::string& text : texts) {
      for (std::size_t at = text.find('Z'); at != std::string::npos; at = text.find('Z', at + 1)) {
        if (at >= 9 && text[at - 3] == ':' && text[at - 9] == 'T') text.replace(at - 8, 8, 8, '0');
      }
    }
    return texts;
  };
  EXPECT_TRUE(without_dates(outputs("de_DE.UTF-8")) == without_dates(outputs("C.UTF-8")));
}

}  // namespace
}  // namespace sphbench::test
