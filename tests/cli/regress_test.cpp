#include "tests/support/regress.hpp"

#include <fmt/format.h>

#include <set>

namespace sphbench::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

TEST_F(Regress, GivesEachBenchmarkOfTwoProgramsItsVerdict) {
  benchmarks("a", "same=1 slow=1 fast=1 old=1 twice=1 twice=2");
  benchmarks("b", "same=1.01 slow=1.05 fast=0.9 new=1 twice=1 twice=3");
  EXPECT_EQ(regress("@a @b"), 1) << err;
  EXPECT_EQ(verdicts(), (Verdicts{{"same", "unchanged"},
                                  {"slow", "slower"},
                                  {"fast", "faster"},
                                  {"twice", "unchanged"},
                                  {"twice (2)", "slower"}}));
  EXPECT_EQ(results()["regression"]["added"], json::array({"new/manual_time"}));
  EXPECT_THAT(read("o/summary.md"), HasSubstr("Removed: old/manual"));
  EXPECT_THAT(err, HasSubstr("slow/manual_time is slower: +5.0% (+5.0% to +5.0%)"));
  EXPECT_EQ(regress("@a @b --threshold 10% --filter=-twice"), 0) << err;
}

TEST_F(Regress, TheLibrarysVariablesHideNothingAndOverwriteNothing) {
  benchmarks("a", "x=1 y=1");
  benchmarks("b", "x=1 y=2");
  const std::vector<std::string> variables{"BENCHMARK_FILTER=x", "BENCHMARK_LIST_TESTS=true",
                                           "BENCHMARK_OUT=" + write("kept.json", "mine")};
  EXPECT_EQ(run(words_of("regress @a @b --out @o"), variables), 1) << read("log");
  EXPECT_EQ(verdicts(), (Verdicts{{"x", "unchanged"}, {"y", "slower"}}));
  EXPECT_THAT(read("log"), HasSubstr("BENCHMARK_FILTER is ignored"));
  EXPECT_EQ(
      run(words_of("verify --only timings --backend auto --solver iisph --out @o"), variables), 0)
      << read("log");
  EXPECT_GT(results()["timings"].size(), 20);
  EXPECT_EQ(read("kept.json"), "mine");
}

TEST_F(Regress, IsUndecidedWhenTheBudgetAllowsOneRound) {
  benchmarks("a", "x=1");
  EXPECT_EQ(regress("@a @a --budget 0.001"), 3);
  EXPECT_THAT(read("o/junit.xml"), HasSubstr("<skipped message=\"undecided"));
  EXPECT_THAT(read("o/junit.xml"), HasSubstr("\">undecided"));
  EXPECT_EQ(results()["passed"], false);
  benchmarks("a", "x=1 y=1");
  EXPECT_EQ(regress("@a @a --budget 0.001"), 3);
  EXPECT_THAT(err,
              HasSubstr("2 benchmarks got fewer than the 10 rounds that a verdict needs; try"));
}

TEST_F(Regress, TellsABrokenProgramFromASlowOne) {
  benchmarks("a", "x=1 y=1");
  const std::vector<std::pair<std::string, std::string>> cases{
      {"x=1 y=crash", "running y/manual_time, the candidate was killed by signal 9"},
      {"x=1 y=hang", "the candidate hung for 3 s"},
      {"x=1 y=error", "failed: no <device>"},
      {"z=1", "no benchmark in common"}};
  for (const auto& [words, message] : cases) {
    benchmarks("b", words);
    EXPECT_EQ(regress("@a @b --timeout 3"), 4) << words;
    EXPECT_THAT(err, HasSubstr(message));
    EXPECT_THAT(read("o/summary.md"), HasSubstr("BROKEN"));
    EXPECT_THAT(read("o/junit.xml"), HasSubstr("errors=\"1\""));
  }
  script("b", "echo no such library >&2; exit 127");
  EXPECT_EQ(regress("@a @b"), 4);
  EXPECT_THAT(err, HasSubstr("exited with 127; its last words: no such library"));
  script("b", R"(case $1 in *list*) echo x/manual_time;; esac)");
  EXPECT_EQ(regress("@a @b"), 4) << "it lists a benchmark and never reports it";
}

TEST_F(Regress, AHungProgramIsEndedWithAllThatItStarted) {
  benchmarks("a", "x=1");
  script("b", fmt::format("flock '{}' sleep 600; true", path("lock")));
  EXPECT_EQ(regress("@a @b --timeout 1"), 4);
  EXPECT_EQ(run({"flock", "--timeout", "20", path("lock"), "true"}), 0);
}

TEST_F(Regress, PassesOverABannerAndABenchmarkThatNeverWorked) {
  script("a", "echo Solver v2; exec '" SCRIPTED_BENCHMARKS R"(' x=1 gpu=error "$@")");
  EXPECT_EQ(regress("@a @a"), 0) << err;
  EXPECT_EQ(verdicts(), (Verdicts{{"x", "unchanged"}}));
  EXPECT_THAT(err, HasSubstr("gpu/manual_time is not compared"));
}

TEST_F(Regress, GatesAProgramsIterationsThoughItIsFaster) {
  benchmarks("a", "x=1=20");
  benchmarks("b", "x=0.5=22");
  EXPECT_EQ(regress("@a @b"), 1);
  EXPECT_THAT(err, HasSubstr("solver_iterations went from 20 to 22 (+10.0%)"));
  EXPECT_EQ(regress("@b @a --counters-only"), 0);
}

TEST_F(Regress, NamesStayTextInEveryOutput) {
  const std::string name = R"x(f<a|b>("q"&`touch pwned`)[0]{%s%n}\*$(x) @me <script>)x";

  benchmarks("a", "'" + name + R"('"it's"=1)");
  benchmarks("b", "'" + name + R"('"it's"=2)");
  for (int entry = 0; entry < 2; ++entry) {
    EXPECT_EQ(regress("@a @b --history @h.jsonl --label <b>'%d`"), 1) << err;
  }
  EXPECT_EQ(verdicts(), (Verdicts{{name + "it's", "slower"}}));
  EXPECT_THAT(err, Not(HasSubstr("warning")));
  const std::string html = read("o/report.html");
  EXPECT_THAT(html, Not(HasSubstr("<script>")));
  EXPECT_THAT(html, Not(HasSubstr("<b>")));
  EXPECT_THAT(html, HasSubstr("alt=\"each benchmark&#39;s change"));
  EXPECT_THAT(html, HasSubstr("alt=\"history of f&#60;a|b"));
  EXPECT_THAT(read("o/summary.md"), HasSubstr(R"(| f\<a\|b\>("q"\&\`touch pwned\`)\[0\])"));
  EXPECT_FALSE(std::filesystem::exists("pwned"));
  const std::string schema = SPHBENCH_SOURCE "/tests/support/junit.xsd";
  EXPECT_EQ(run({"xmllint", "--noout", "--schema", schema, path("o/junit.xml")}), 0) << read("log");
  run({"xmllint", "--xpath", "string(//testcase/@name)", path("o/junit.xml")});
  EXPECT_THAT(read("log"), testing::StartsWith(name));
}

TEST_F(Regress, RefusesBadUsageBeforeAnyWork) {
  benchmarks("a", "x=hang");
  write("r.json", "{}");
  write("notes.txt", "my notes\n");
  for (const auto& [line, message] : std::map<std::string, std::string>{
           {"@a", "CANDIDATE is missing"},
           {"@a @missing", "does not exist"},
           {"@a @r.json", "not one of each"},
           {"@r.json @r.json", "neither our results.json"},
           {"@a @a --threshold 3", "--threshold must be a fraction"},
           {"@a @a --filter (", "not a regular expression"},
           {"@a @a --history @notes.txt", "not an entry of a history"}}) {
    EXPECT_EQ(regress(line), 2) << line;
    EXPECT_THAT(err, HasSubstr(message));
  }
  EXPECT_EQ(read("notes.txt"), "my notes\n");
}

// Two builds of sphbench. Their real times are never judged here.

constexpr const char* small =
    " --particles 500 --solver iisph --backend auto --filter density|step";

TEST_F(Regress, TwoBuildsAreTimedInTurnsAndCounted) {
  EXPECT_EQ(regress(SPHBENCH_PROGRAM " " SPHBENCH_PROGRAM " --budget 0.001" + std::string(small)),
            3)
      << err;
  EXPECT_EQ(verdicts().size(), 8);
  EXPECT_THAT(out, HasSubstr("The candidate passes equivalence"));
  std::set<std::string> counters;
  const json regression = results()["regression"];
  for (const json& counter : regression["counters"]) {
    counters.insert(counter["counter"].get<std::string>());
    EXPECT_EQ(counter["baseline"], counter["candidate"]);
  }
  EXPECT_THAT(counters,
              ElementsAre("density_error", "lead_in_iterations", "pairs", "solver_iterations"));
  EXPECT_GT(regression["benchmarks"][0]["ratio"], 0);
}

TEST_F(Regress, ACandidateThatFailsEquivalenceFailsTheGate) {
  write("failed.json", R"({"format": 1, "equivalence": [{"backend": "avx2",
      "checks": [{"name": "density", "value": 900, "limit": 1}]}]})");
  script("b", fmt::format(R"(if [ "$1" != verify ]; then exec '{}' "$@"; fi
      mkdir "${{3#--out=}}"; cp '{}' "${{3#--out=}}/results.json"; exit 1)",
                          SPHBENCH_PROGRAM, path("failed.json")));
  EXPECT_EQ(regress(SPHBENCH_PROGRAM " @b --counters-only" + std::string(small)), 1) << err;
  EXPECT_THAT(out, HasSubstr("FAILED: 1 equivalence check fails"));
}

TEST_F(Regress, ABuildWithoutATimingWorkerIsLaunchedForEachSlice) {
  script("old",
         fmt::format(R"(case "$*" in *--serve*) exit 2;; esac; exec '{}' "$@")", SPHBENCH_PROGRAM));
  EXPECT_EQ(regress("@old " SPHBENCH_PROGRAM " --no-equivalence --budget 0.001 --particles 500 "
                    "--backend scalar --filter cohesion"),
            3)
      << err;
  EXPECT_THAT(err, HasSubstr("each slice takes a whole launch"));
  EXPECT_GT(results()["regression"]["benchmarks"][0]["ratio"], 0);
}

}  // namespace
}  // namespace sphbench::test
