#include <fmt/format.h>

#include <random>

#include "tests/support/regress.hpp"

namespace sphbench::test {
namespace {

using testing::HasSubstr;

class RegressFiles : public Regress {
 protected:
  /// The library's own JSON.
  void record(const std::string& file, const std::string& words, const std::string& flag = "") {
    ASSERT_EQ(run({benchmarks("program", words + ' ' + flag), "--benchmark_out=" + path(file)}), 0);
  }
  void edit(const std::string& from, const std::string& to, const std::function<void(json&)>& how) {
    json root = json::parse(read(from));
    how(root);
    write(to, root.dump());
  }
  void noisy(const std::string& file, const std::vector<double>& levels, double jitter) {
    json entries = json::array();
    for (std::size_t b = 0; b < levels.size(); ++b) {
      for (int k = -4; k <= 4; ++k) {
        entries.push_back(
            {{"name", std::to_string(b)}, {"real_time", levels[b] * (1 + jitter * k)}});
      }
    }
    write(file, json{{"benchmarks", entries}}.dump());
  }
};

TEST_F(RegressFiles, ReadRepetitionsAndAggregatesInAnyUnit) {
  const std::vector<std::string> forms{
      "--benchmark_repetitions=5 --benchmark_time_unit=us",
      "--benchmark_repetitions=5 --benchmark_report_aggregates_only --benchmark_time_unit=s"};
  record("a.json", "x=1=20 y=1=20", "--benchmark_repetitions=3");
  // Release 1.7 writes NaN by itself, which is no JSON. Later ones do for a counter that is NaN.
  write("a.json", read("a.json").insert(1, R"("unmeasured": NaN,)"));
  for (const std::string& form : forms) {
    record("b.json", "x=1.05=20 y=1.01=20", form);
    EXPECT_EQ(regress("@a.json @b.json"), 1) << form << err;
    EXPECT_EQ(verdicts(), (Verdicts{{"x", "slower"}, {"y", "unchanged"}}));
    EXPECT_NEAR(results()["regression"]["benchmarks"][0]["candidate_seconds"], 1.05, 1e-9);
    EXPECT_EQ(results()["regression"]["counters"].size(), 4);
  }
}

TEST_F(RegressFiles, SingleTimesDecideOnlyVastChangesUnlessTheNoiseIsStated) {
  record("a.json", "x=1 y=1");
  record("b.json", "x=1.2 y=3");
  EXPECT_EQ(regress("@a.json @b.json"), 1);
  EXPECT_EQ(verdicts(), (Verdicts{{"x", "undecided"}, {"y", "slower"}}));
  EXPECT_THAT(err, HasSubstr("or state the noise with --noise"));
  EXPECT_EQ(regress("@a.json @b.json --filter x"), 3);
  EXPECT_EQ(regress("@a.json @b.json --filter x --noise 2%"), 1);
  EXPECT_EQ(regress("@a.json @a.json"), 0);
}

TEST_F(RegressFiles, ASlowSpellOverOneBenchmarkOfACalmRunIsNoSlowdown) {
  for (const std::size_t count : {1U, 3U, 8U}) {
    std::vector<double> levels(count, 1.001);
    noisy("a.json", std::vector<double>(count, 1), 0.001);
    noisy("b.json", levels, 0.001);
    EXPECT_EQ(regress("@a.json @b.json"), 0);
    levels[0] = 1.9;
    noisy("b.json", levels, 0.001);
    EXPECT_EQ(regress("@a.json @b.json"), 3);
    EXPECT_THAT(read("o/summary.md"), HasSubstr("To decide, compare the two programs"));
    EXPECT_EQ(regress("@b.json @a.json"), 3);
    EXPECT_EQ(regress("@a.json @b.json --noise 5%"), 1);
    EXPECT_THAT(err, testing::Not(HasSubstr("slow spell")));
    levels[0] = 3;
    noisy("b.json", levels, 0.001);
    EXPECT_EQ(regress("@a.json @b.json"), 1);
  }
}

TEST_F(RegressFiles, BenchmarksOfOneNameKeepTheirPlacesInAnyOrder) {
  const json quick{{"name", "x"}, {"family_index", 0}, {"real_time", 1}};
  const json slow{{"name", "x"}, {"family_index", 1}, {"real_time", 9}};
  write("a.json", json{{"benchmarks", {quick, slow}}}.dump());
  write("b.json", json{{"benchmarks", {slow, quick}}}.dump());
  EXPECT_EQ(regress("@a.json @b.json"), 0) << err;
}

TEST_F(RegressFiles, WaitingForACoreIsNoSlowdown) {
  const auto file = [&](const char* name, double real, double cpu) {
    write(name,
          json{{"benchmarks", {{{"name", "x"}, {"real_time", real}, {"cpu_time", cpu}}}}}.dump());
    return regress("@a.json @" + std::string(name));
  };
  file("a.json", 1, 1);
  EXPECT_EQ(file("b.json", 8, 1.5), 3);
  EXPECT_EQ(file("b.json", 8, 8), 1);
}

TEST_F(RegressFiles, InterleavedRepetitionsOfASteadyMachineDecideSmallerChanges) {
  const auto verdict_with = [&](const std::vector<double>& levels, const std::vector<int>& ranks) {
    noisy("a.json", std::vector<double>(8, 1), 0.001);
    noisy("b.json", levels, 0.001);
    for (const char* file : {"a.json", "b.json"}) {
      edit(file, file, [&](json& root) {
        json reported;
        for (const int rank : ranks) {
          for (json entry : root["benchmarks"]) {
            entry["family_index"] = rank;
            if (entry["name"] == std::to_string(rank)) reported.push_back(entry);
          }
        }
        root["benchmarks"] = reported;
      });
    }
    regress("@a.json @b.json");
    return verdicts()["0"];
  };
  const std::vector<int> shuffled{3, 0, 6, 2, 7, 5, 1, 4};
  const std::vector<double> calm{1.2, 1.001, 0.999, 1.002, 1.001, 0.998, 1.001, 1.001};
  EXPECT_EQ(verdict_with(calm, shuffled), "slower");
  EXPECT_EQ(verdict_with(calm, {0, 1, 2, 3, 4, 5, 6, 7}), "undecided");
  EXPECT_EQ(verdict_with(calm, {7, 6, 5, 4, 3, 2, 1, 0}), "undecided");
  EXPECT_EQ(verdict_with({1.5, 0.9, 1.2, 1.05, 0.85, 1.15, 1, 0.95}, shuffled), "undecided");
  EXPECT_EQ(verdict_with(std::vector<double>(8, 1.5), shuffled), "undecided");
}

TEST_F(RegressFiles, SeededSlowSpellsRaiseNoAlarm) {
  std::mt19937 chance(5);
  const auto record_run = [&](const char* file) {
    std::vector<double> levels(30);
    bool slow = false;
    for (double& level : levels) {
      if (std::bernoulli_distribution(slow ? 0.3 : 0.05)(chance)) slow = !slow;
      level = std::uniform_real_distribution(1.0, 1.08)(chance);
      if (slow) level *= std::uniform_real_distribution(1.2, 1.7)(chance);
    }
    noisy(file, levels, 0.002);
  };
  for (int pair = 0; pair < 8; ++pair) {
    record_run("a.json");
    record_run("b.json");
    EXPECT_EQ(regress("@a.json @b.json --quiet"), 3) << pair;
  }
}

TEST_F(RegressFiles, TimesOfUnlikeMachinesOrBuildsAreNotJudgedUnlessForced) {
  record("a.json", "x=1=20");
  record("slow.json", "x=3=20");
  record("more.json", "x=1=22");
  for (const char* key : {"host_name", "num_cpus", "library_build_type"}) {
    const auto move = [&](json& root) { root["context"][key] = "other"; };
    edit("slow.json", "b.json", move);
    EXPECT_EQ(regress("@a.json @b.json"), 3) << key;
    EXPECT_THAT(err, HasSubstr("against 'other'"));
    EXPECT_EQ(regress("@a.json @b.json --force"), 1);
    EXPECT_EQ(regress("@a.json @b.json --counters-only"), 0);
    edit("more.json", "b.json", move);
    EXPECT_EQ(regress("@a.json @b.json"), 1) << "iterations are gated on any machine";
  }
}

TEST_F(RegressFiles, RatesAndSumsOverTheLoopAreNotTakenForCounts) {
  const auto file = [&](const char* name, double loop, double rate) {
    write(name, json{{"benchmarks",
                      {{{"name", "x"},
                        {"real_time", 1},
                        {"iterations", loop},
                        {"pairs", rate},
                        {"iterations_per_second", rate},
                        {"total_iters", 7 * loop},
                        {"cells", loop}}}}}
                    .dump());
  };
  file("a.json", 100, 1e6 + 0.5);
  file("b.json", 130, 2e6 + 0.25);
  EXPECT_EQ(regress("@a.json @b.json --counters-only"), 0) << err;
  EXPECT_EQ(results()["regression"]["counters"].size(), 1);
  EXPECT_EQ(regress("@a.json @b.json --exact pairs"), 1);
  EXPECT_EQ(regress("@a.json @b.json --exact typo"), 2);
  EXPECT_EQ(regress("@a.json @b.json --exact none --counters-only"), 4);
}

TEST_F(RegressFiles, ASumOverTheLoopIsJudgedByItsShareAndAVaryingCandidateByItsBest) {
  const auto file = [&](const char* name, double loop, const std::vector<double>& counts) {
    json entries;
    for (const double count : counts) {
      entries.push_back({{"name", "x"},
                         {"real_time", 1},
                         {"iterations", loop},
                         {"accelerated_iterations_per_step", count}});
    }
    write(name, json{{"benchmarks", entries}}.dump());
    return regress("@a.json @" + std::string(name) + " --counters-only");
  };
  EXPECT_EQ(file("a.json", 1000, {10'000}), 0);
  EXPECT_EQ(file("b.json", 900, {9'900}), 1);
  EXPECT_EQ(file("b.json", 2000, {18'000}), 0);
  EXPECT_EQ(file("b.json", 1000, {11'000, 12'000}), 1);
}

TEST_F(RegressFiles, AFailedEquivalenceOrRunFailsTheGate) {
  const json sound =
      json::parse(R"({"format": 1, "runs": [{"steps": 9, "seconds": {"total": 1}}]})");
  write("a.json", sound.dump());
  EXPECT_EQ(regress("@a.json @a.json"), 0) << err;
  edit("a.json", "b.json", [](json& root) { root["runs"][0]["failure"] = "blew up"; });
  EXPECT_EQ(regress("@a.json @b.json"), 1);
  edit("a.json", "b.json", [](json& root) {
    root["equivalence"] = json::parse(R"([{"checks": [{"value": 2, "limit": 1}]}])");
  });
  EXPECT_EQ(regress("@a.json @b.json"), 1);
}

TEST_F(RegressFiles, AWeakerRelaxationIsCaughtFromOurResultsAlone) {
  const std::string dam =
      "run breaking-dam --particles 1500 --time 0.4 --eta 0.01% --no-frames --quiet --out ";
  ASSERT_EQ(sphbench(dam + "@a"), 0);
  ASSERT_EQ(sphbench(dam + "@again"), 0);
  ASSERT_EQ(sphbench(dam + "@b --relaxation 0.45"), 0);
  EXPECT_EQ(regress("@a @again --counters-only"), 0) << err;
  edit("b/results.json", "b.json", [](json& root) { root["machine"]["cpu"] = "another"; });
  EXPECT_EQ(regress("@a/results.json @b.json"), 1);
  EXPECT_THAT(err, testing::ContainsRegex(R"(solver_iterations went from .*\(\+(9|1.)\..%\))"));
  EXPECT_EQ(regress("@a @b --counters-only --counter-tolerance 20%"), 0) << err;
}

TEST_F(RegressFiles, ARunThatEndsEarlyIsNeverFaster) {
  const std::string dam = "run breaking-dam --particles 300 --no-frames --quiet --out ";
  ASSERT_EQ(sphbench(dam + "@a --time 0.5"), 0);
  ASSERT_EQ(sphbench(dam + "@short --time 0.1"), 0);
  EXPECT_EQ(regress("@a @short"), 4);
  EXPECT_THAT(err, HasSubstr("is not compared: it simulated"));

  ASSERT_EQ(sphbench(dam + "@b --time 0.5 --dt 1"), 1);
  edit("a/results.json", "a.json", [](json& root) {
    root["runs"][0]["checks"].push_back(
        {{"name", "known"}, {"value", 2}, {"limit", 1}, {"passed", false}, {"unit", ""}});
  });
  EXPECT_EQ(regress("@a.json @a.json --counters-only"), 0) << err;
  EXPECT_EQ(regress("@a.json @b"), 1);
  EXPECT_THAT(err, HasSubstr("failed blow-up"));
  EXPECT_EQ(regress("@a @a --counters-only --history @h.jsonl"), 2);
}

TEST_F(RegressFiles, OnlyOtherArithmeticGetsAToleranceAndMissedPairsFail) {
  ASSERT_EQ(sphbench("bench --particles 300 --backend scalar --solver iisph --quiet --out @a "
                     "--benchmark_filter=cohesion|step --benchmark_min_time=0.001"),
            0);
  const auto scaled = [&](std::size_t timing, const char* figure, double factor, bool other) {
    edit("a/results.json", "b.json", [&](json& root) {
      json& value = root["timings"][timing]["figures"][figure];
      value = std::round(factor * value.get<double>());
      if (other) root["machine"]["compiler"] = "another";
    });
    return regress("@a @b.json --counters-only");
  };
  EXPECT_EQ(scaled(0, "pairs", 0.999, false), 1);
  EXPECT_EQ(scaled(1, "lead_in_iterations", 1.03, false), 1);
  EXPECT_EQ(scaled(1, "lead_in_iterations", 1.03, true), 0);
  EXPECT_EQ(scaled(1, "lead_in_iterations", 1.1, true), 1);
  EXPECT_EQ(scaled(1, "lead_in_iterations", 0.9, false), 0);
}

TEST_F(RegressFiles, BadFilesAreNamedWithThePlace) {
  record("a.json", "x=1");
  for (const auto& [text, message] : std::map<std::string, std::string>{
           {R"({"benchmarks": [{"name": "x", "real_time": "1"}]})",
            "[0].real_time must be a number"},
           {R"({"benchmarks": [{"name": "x", "real_time": -1}]})", "[0] needs a real_time"},
           {R"({"benchmarks": [{"name": "x", "real_time": 1, "time_unit": "h"}]})", "time unit"},
           {R"({"benchmarks": [{"name": "x", )", "b.json: parse error at line 1"},
           {R"({"format": 7})", "of format 7"}}) {
    write("b.json", text);
    EXPECT_EQ(regress("@a.json @b.json"), 2) << text;
    EXPECT_THAT(err, HasSubstr(message));
  }
  write("b.json", R"({"benchmarks": []})");
  EXPECT_EQ(regress("@a.json @b.json"), 4);
}

TEST_F(RegressFiles, TheSummaryOfAVastSuiteFitsInAComment) {
  noisy("a.json", std::vector<double>(1500, 1), 0.001);
  noisy("b.json", std::vector<double>(1500, 3), 0.001);
  EXPECT_EQ(regress("@a.json @b.json --quiet"), 1);
  EXPECT_LT(read("o/summary.md").size(), 65'536);
  EXPECT_THAT(read("o/summary.md"), HasSubstr("1460 more are in report.html"));
}

TEST_F(RegressFiles, TakeCountersNamedLikeTheLibrarysKeysAndColouredLabels) {
  const auto with = [](int iterations) {
    return fmt::format(R"({{"benchmarks": [{{"name": "x", "iterations": 700, "real_time": 1,
      "time_unit": "s", "iterations": {}, "skipped": 0, "label": "{}[32mok"}}]}})",
                       iterations, '\x1b');
  };
  write("a.json", with(5));
  write("b.json", with(50));
  EXPECT_EQ(regress("@a.json @a.json --counters-only --exact iterations"), 0) << err;
  EXPECT_EQ(regress("@a.json @b.json --counters-only --exact iterations"), 1) << err;
  EXPECT_EQ(results()["regression"]["counters"][0]["candidate"], 50);
}

TEST_F(RegressFiles, LeaveThreadedTimesUndecidedAcrossTheLibrarysChangeOfMeaning) {
  const auto file = [&](const std::string& version, int threads, double time) {
    const json entry{{"name", "x"}, {"threads", threads}, {"real_time", time}};
    write(version + ".json",
          json{{"context", {{"library_version", version}}}, {"benchmarks", {entry}}}.dump());
  };
  for (const auto& [threads, code] : {std::pair{4, 3}, std::pair{1, 1}}) {
    file("v1.8.5", threads, 1);
    file("v1.9.1", threads, 4);
    EXPECT_EQ(regress("@v1.8.5.json @v1.9.1.json"), code) << err;
  }
}

}  // namespace
}  // namespace sphbench::test
