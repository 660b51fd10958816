// What differs between releases of Google Benchmark, and what a benchmark may insist on.

#include <fmt/format.h>

#include <set>

#include "bench/regress/benchmark_name.hpp"
#include "tests/support/regress.hpp"

namespace sphbench::test {
namespace {

using testing::HasSubstr;
using testing::Not;

class LibraryReleases : public Regress {
 protected:
  /// Makes FOLDER/bench; mimicked_release.cpp says what the text means.
  void program(const std::string& folder, const std::string& context, const std::string& lines) {
    if (std::filesystem::create_directory(path(folder))) {
      std::filesystem::create_symlink(MIMICKED_RELEASE, path(folder + "/bench"));
    }
    write(folder + "/script", context + '\n' + lines);
  }
  void file(const std::string& name, const std::string& context, double threaded, double plain) {
    json entries;
    for (const double wobble : {0.999, 1.0, 1.001, 1.0, 1.0}) {
      entries.push_back({{"name", "t"}, {"threads", 4}, {"real_time", threaded * wobble}});
      entries.push_back({{"name", "p"}, {"threads", 1}, {"real_time", plain * wobble}});
    }
    write(name,
          json{{"context", json::parse('{' + context + '}')}, {"benchmarks", entries}}.dump());
  }
  static std::string version(const std::string& text) {
    return fmt::format(R"("library_version": "{}")", text);
  }
  const std::string unrandomised_ = version("v1.9.5") + R"(, "aslr_enabled": false)";
};

TEST_F(LibraryReleases, ThreadedTimesOfTwoProgramsAreConvertedAcross19) {
  program("a", "", "same/threads:2 2 50 slow/threads:2 2 50");
  program("b", version("v1.9.1"), "same/threads:2 2 100 slow/threads:2 2 120");
  EXPECT_EQ(regress("@a/bench @b/bench"), 1) << err;
  EXPECT_EQ(verdicts(), (Verdicts{{"same/threads:2", "unchanged"}, {"slow/threads:2", "slower"}}));
  EXPECT_THAT(err, HasSubstr("slow/threads:2 is slower: +20.0%"));
  EXPECT_EQ(regress("@b/bench @a/bench --filter same"), 0) << err;
  EXPECT_EQ(verdicts(), (Verdicts{{"same/threads:2", "unchanged"}}));
}

TEST_F(LibraryReleases, AProgramOfUnknownReleaseHasOnlyItsThreadedTimesLeftUndecided) {
  program("a", "", "t/threads:2 2 50 p 1 1");
  program("b", version("v0.0.0"), "t/threads:2 2 100 p 1 1");
  EXPECT_EQ(regress("@a/bench @b/bench"), 3) << err;
  EXPECT_EQ(verdicts(), (Verdicts{{"t/threads:2", "undecided"}, {"p", "unchanged"}}));
  EXPECT_THAT(err, HasSubstr("the candidate's gives its version as 'v0.0.0'"));
}

TEST_F(LibraryReleases, TwoFilesAreReadByTheSameRule) {
  struct Case {
    std::string before, after;
    double time;
    std::string verdict;
  };
  for (const Case& c :
       std::vector<Case>{{"", version("v1.9.0"), 4, "unchanged"},
                         {version("1.8.5"), version("v1.9.0"), 12, "slower"},
                         {"", version("v1.8.4"), 1, "unchanged"},
                         {"", version("v3.1-2-gabc") + R"(, "aslr_enabled": true)", 4, "unchanged"},
                         {"", version("v3.1-2-gabc"), 4, "undecided"},
                         {"", version("v1.8.5-9-gabc"), 4, "undecided"},
                         {version(""), version(""), 3, "slower"}}) {
    file("a.json", c.before, 1, 1);
    file("b.json", c.after, c.time, 3);
    EXPECT_EQ(regress("@a.json @b.json"), 1) << err;
    EXPECT_EQ(verdicts(), (Verdicts{{"t", c.verdict}, {"p", "slower"}})) << c.after;
  }
}

TEST_F(LibraryReleases, ALibraryThatTurnsRandomisationOffIsKeptFromRestarting) {
  program("a", version("v1.9.2"), "x 1 1");
  program("b", unrandomised_, "x 1 1");
  EXPECT_EQ(regress("@a/bench @b/bench"), 0) << err;
  EXPECT_THAT(err, Not(HasSubstr("warning")));
  EXPECT_THAT(read("a/launches"), Not(HasSubstr("restartable=0")));
  EXPECT_THAT(read("b/launches"), Not(HasSubstr("repeats=4 restartable=1")));
  std::istringstream lines(read("b/launches"));
  std::set<std::string> stack_shifts;
  for (std::string line; std::getline(lines, line);)
    stack_shifts.insert(line.substr(line.rfind(' ')));
  EXPECT_GT(stack_shifts.size(), 3);
}

TEST_F(LibraryReleases, WhereThatCannotWorkTheUserIsTold) {
  program("a", unrandomised_, "x 1 1");
  write("a/needs-its-name", "");
  script("wrapper", "exec '" + path("a/bench") + R"(' "$@")");
  EXPECT_EQ(regress("@a/bench @wrapper"), 0) << err;
  EXPECT_THAT(err, HasSubstr("baseline runs without address randomisation, and it fails when"));
  EXPECT_THAT(
      err,
      HasSubstr("candidate runs without address randomisation, and it is started by a script"));
}

TEST_F(LibraryReleases, ABenchmarkWithItsOwnMinTimeRunsOnceALaunchAndAfterTheOthers) {
  program("a", "", "nap/min_time:200.000/real_time 1 1 quick 1 1");
  EXPECT_EQ(regress("@a/bench @a/bench"), 0) << err;
  const std::string launches = read("a/launches");
  EXPECT_GT(launches.find("nap"), launches.rfind("quick"));
  EXPECT_THAT(launches, Not(HasSubstr("real_time repeats=4")));
  EXPECT_EQ(regress("@a/bench @a/bench --budget 0.001"), 3) << err;
  EXPECT_THAT(
      err, testing::ContainsRegex("got 1 of the 10 rounds .* its own MinTime.* more of --budget"));
  EXPECT_DOUBLE_EQ(own_seconds("f/8/min_time:2.000/min_warmup_time:0.500/repeats:3/real_time"),
                   6.5);
}

TEST_F(LibraryReleases, ATimeoutNamesTheBenchmarksOwnLength) {
  script("a", "case $1 in *list*) echo x/iterations:9;; *) exec sleep 600;; esac");
  EXPECT_EQ(regress("@a @a --timeout 0.5"), 4);
  EXPECT_THAT(err, HasSubstr("whose own Iterations no flag can shorten"));
}

TEST_F(LibraryReleases, BenchTakesEitherSpellingOfMinTime) {
  const std::string line =
      "bench --no-report --particles 100 --backend scalar --benchmark_filter=pass/density/ "
      "--benchmark_min_time=";
  for (const std::string time : {"0.001", "0.001s"}) {
    EXPECT_EQ(sphbench(line + time), 0) << err;
    EXPECT_THAT(err, Not(HasSubstr("suffix")));
  }
  EXPECT_EQ(sphbench(line + "soon"), 2);
}

TEST_F(LibraryReleases, AMachOFileCountsAsAProgram) {
  write("r.json", "{}");
  for (const char* magic : {"\xCF\xFA\xED\xFE", "\xCA\xFE\xBA\xBE"}) {
    write("mac", magic);
    EXPECT_EQ(regress("@mac @r.json"), 2);
    EXPECT_THAT(err, HasSubstr("try chmod +x"));
  }
}

}  // namespace
}  // namespace sphbench::test
