#include <fmt/format.h>

#include "bench/regress/instructions/callgrind_file.hpp"
#include "bench/regress/instructions/counting.hpp"
#include "tests/support/regress.hpp"

namespace sphbench::test {
namespace {

using testing::HasSubstr;

TEST(CallgrindFile, GivesEachFunctionItsOwnInstructionsAndNotThoseOfItsCalls) {
  EXPECT_THAT(instructions_by_function("events: Ir\nsummary: 1025\n\nfl=a.cpp\nfn=f(int)\n3 10\n"
                                       "cfn=g\ncalls=2 7\n4 1000\nfi=b.h\n9 5\nfn=g\n7 1000\n8\n"
                                       "fn=0x0000000000401000\n0 4\nfn=0x0000000000402000\n0 6\n"
                                       "totals: 1025\n"),
              testing::UnorderedElementsAre(testing::Pair("f(int)", 15), testing::Pair("g", 1000),
                                            testing::Pair("(code without symbols)", 10)));
}

class RegressInstructions : public Regress {
 protected:
  void SetUp() override {
    if (!SPHBENCH_HAS_OBSERVER) GTEST_SKIP() << "this build cannot count instructions";
  }
  std::string program(const std::string& name, int timed, int untimed) const {
    return script(name, fmt::format(R"(exec '{}' {} {} "$@")", COUNTED_BENCHMARKS, timed, untimed));
  }
  json benchmarks_judged() const { return results()["regression"]["benchmarks"]; }
};

TEST_F(RegressInstructions, SeeOnePercentAndNameTheFunction) {
  program("a", 20'000, 0);
  program("b", 20'200, 0);
  EXPECT_EQ(regress("@a @b --measure instructions --filter ^plain$"), 1) << err;
  const json plain = benchmarks_judged()[0];
  EXPECT_NEAR(plain["ratio"], 1.01, 1e-4);
  ASSERT_EQ(plain["functions"].size(), 1);
  EXPECT_THAT(plain["functions"][0]["name"], HasSubstr("turn(long)"));
  EXPECT_THAT(err, HasSubstr("plain runs more instructions: +1.0%, most of all in "
                             "(anonymous namespace)::turn\n"));
  EXPECT_THAT(read("o/summary.md"), HasSubstr("Functions that grew"));
  EXPECT_THAT(read("o/report.html"), HasSubstr("change of instructions"));
}

TEST_F(RegressInstructions, CountOneIterationOfTheTimedLoopInEveryFormOfBenchmark) {
  program("a", 200'000, 0);
  program("b", 200'000, 300'000);
  EXPECT_EQ(regress("@a @b --measure instructions --filter=-faults|twin"), 0) << err;
  EXPECT_THAT(err, HasSubstr("several threads are not counted"));
  ASSERT_EQ(benchmarks_judged().size(), 9) << err;
  const double plain = benchmarks_judged()[0]["baseline_instructions"];
  // A turn is a whole number of instructions.
  EXPECT_NEAR(plain / 200'000, std::max(std::round(plain / 200'000), 1.0), 0.01);
  for (const json& judged : benchmarks_judged())
    EXPECT_NEAR(judged["candidate_instructions"], plain, 0.005 * plain) << judged["name"];
}

TEST_F(RegressInstructions, ThatVaryFromLaunchToLaunchRaiseNoAlarm) {
  program("a", 10'000, 0);
  // Mostly more work than the baseline's, and in one launch of three less.
  script("b",
         fmt::format(
             R"(echo >>"$0.runs"; exec '{}' $((9000 + $(wc -l <"$0.runs") % 3 * 2000)) 0 "$@")",
             COUNTED_BENCHMARKS));
  EXPECT_EQ(regress("@a @b --measure instructions --filter iterations"), 3) << err;
  EXPECT_THAT(err, HasSubstr("fix its random seeds"));
}

TEST_F(RegressInstructions, ThatNobodySawAreNoPass) {
  script("a", fmt::format(R"(unset LD_PRELOAD; exec '{}' 10 0 "$@")", COUNTED_BENCHMARKS));
  EXPECT_EQ(regress("@a @a --measure instructions --filter batched"), 4);
  EXPECT_THAT(err, HasSubstr("no timed loop was seen"));
  program("a", 10, 0);
  EXPECT_EQ(regress("@a @a --measure instructions --filter twin"), 3);
  EXPECT_THAT(err, HasSubstr("twin (2) cannot be counted until it has a name of its own"));
}

TEST_F(RegressInstructions, OfOurPassesAndStepsRepeatAndGrowWithTheWork) {
  const std::string line =
      " --measure instructions --no-equivalence --solver iisph --filter pass/density/|step/";
  script("b", fmt::format(R"(exec '{}' "$@")", SPHBENCH_PROGRAM));
  EXPECT_EQ(regress(SPHBENCH_PROGRAM " @b --particles 200" + line), 0) << err;
  const json small = benchmarks_judged();
  ASSERT_EQ(small.size(), 2);
  for (const json& judged : small) EXPECT_NEAR(judged["ratio"], 1, 1e-3);
  EXPECT_EQ(regress(SPHBENCH_PROGRAM " @b --particles 400" + line), 0) << err;
  EXPECT_THAT(benchmarks_judged()[0]["baseline_instructions"].get<double>() /
                  small[0]["baseline_instructions"].get<double>(),
              testing::AllOf(testing::Gt(1.5), testing::Lt(3)));
}

// Virtual machines seldom have an instruction counter, so the kernel's count of page faults stands
// in.
TEST_F(RegressInstructions, ComeFromTheKernelsCounterWithFunctionsFromValgrind) {
  const CountingTool page_faults("1 2");
  RegressSettings settings;
  settings.threshold = 0.005;
  const std::array<ScratchFolder, 2> folders;
  const Entrant a{"baseline", program("a", 100, 0), folders[0].path()};
  const Entrant b{"candidate", program("b", 101, 50), folders[1].path()};
  const auto sides = [&](const CountingTool& tool) {
    return CountedSides{counted_launches(a, tool, settings), counted_launches(b, tool, settings)};
  };
  Results results;
  results.regression.emplace();
  judge_instructions(
      {{.name = "faults", .cpu_seconds = 1e-4}}, page_faults, sides, settings, [] { return 0.0; },
      results);
  if (results.regression->times.at(0).samples == 0)
    GTEST_SKIP() << "this kernel allows no perf events";
  const TimeVerdict& verdict = results.regression->times.at(0);
  EXPECT_EQ(verdict.outcome, Outcome::slower);
  EXPECT_NEAR(verdict.baseline_instructions, 100, 0.11);
  EXPECT_NEAR(verdict.candidate_instructions, 101, 0.21);
  EXPECT_FALSE(verdict.functions.empty());
  EXPECT_FALSE(page_faults.works()) << "a counter that misses the known loop is not used";
}

TEST_F(RegressInstructions, ThatTheKernelLostLeaveTheBenchmarkUndecided) {
  const CountingTool no_such_event("-1 0");
  const RegressSettings settings;
  const ScratchFolder folder;
  const Entrant a{"baseline", program("a", 1, 0), folder.path()};
  const auto sides = [&](const CountingTool& tool) {
    return CountedSides{counted_launches(a, tool, settings), counted_launches(a, tool, settings)};
  };
  Results results;
  results.regression.emplace();
  judge_instructions(
      {{"batched"}}, no_such_event, sides, settings, [] { return 0.0; }, results);
  EXPECT_EQ(results.regression->times.at(0).outcome, Outcome::undecided);
  EXPECT_THAT(results.warnings, testing::ElementsAre(HasSubstr("gave no count")));
}

TEST_F(RegressInstructions, AreRefusedWhereTheyMeanNothing) {
  program("a", 1, 0);
  write("r.json", R"({"benchmarks": []})");
  for (const auto& [line, message] : std::map<std::string, std::string>{
           {"@r.json @r.json --measure instructions", "needs the two programs"},
           {"@a @a --measure instructions --history @h", "records times"},
           {"@a @a --measure instructions --threads 2", "counts one thread"},
           {"@a @a --measure cycles", "time, instructions"}}) {
    EXPECT_EQ(regress(line), 2) << line;
    EXPECT_THAT(err, HasSubstr(message));
  }
}

}  // namespace
}  // namespace sphbench::test
