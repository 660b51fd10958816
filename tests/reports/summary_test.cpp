// What the page's first screen and the terminal's last lines say.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>
#include <regex>
#include <sstream>

#include "io/results/results_json.hpp"
#include "reports/brief.hpp"
#include "reports/equal_error.hpp"
#include "reports/page/check_list.hpp"
#include "reports/report.hpp"
#include "reports/simd_gain.hpp"

namespace sphbench::test {
namespace {

using testing::ContainsRegex;
using testing::ElementsAre;
using testing::HasSubstr;

const Check passing{"volume", 0.02, 0.1, "fraction"};
const Check failing{"volume", 0.2, 0.1, "fraction"};
const Check excused{"front", 0.2, 0.1, "fraction", "the floor has no friction"};

RunRecord& add_run(Results& results, const std::string& scene, const std::string& solver,
                   const Check& check, double error = 0.001, double seconds = 1) {
  results.command = "verify";
  RunRecord& run = results.runs.emplace_back();
  run.scene = scene;
  run.solver = solver;
  run.checks = {check};
  run.simulated_time = 1;
  run.seconds.total = seconds;
  run.density_error.mean = error;
  return run;
}

void add_timing(Results& results, const char* kind, const std::string& subject, const char* backend,
                double ns, std::size_t particles = 1000) {
  results.timings.push_back({kind, subject, backend, particles, 1, {{"ns_per_particle", ns}}});
}

/// Five solvers on each scene, and their timings.
Results verified(int scenes, const Check& check) {
  Results results;
  for (const char* solver : {"wcsph", "pcisph", "iisph", "isph", "dfsph"}) {
    for (int k = 0; k < scenes; ++k) add_run(results, fmt::format("scene-{}", k), solver, check);
    add_timing(results, "step", solver, "scalar", 100);
    add_timing(results, "step", solver, "avx2", 10);
  }
  return results;
}

std::string whole_text(const TerminalText& brief) {
  std::string text = brief.tables;
  for (const std::string& line : brief.problems) text += line + '\n';
  return text;
}

std::size_t rows_on_a_terminal(const std::string& text) {
  std::istringstream lines(text);
  std::size_t rows = 0;
  for (std::string line; std::getline(lines, line);)
    rows += line.empty() ? 1 : (line.size() + 79) / 80;
  return rows;
}

std::vector<std::string> matches_in(const std::string& text, const char* pattern) {
  const std::regex regex(pattern);
  std::vector<std::string> found;
  for (std::sregex_iterator at(text.begin(), text.end(), regex), end; at != end; ++at)
    found.push_back((*at)[1]);
  return found;
}

std::string page_of(const Results& results) {
  std::vector<std::string> warnings;
  return html_report(results, warnings);
}

TEST(VerdictGrid, HasEachSolversWorstCaseAndTheFailedScenesFirst) {
  Results results;
  add_run(results, "dam", "wcsph", passing);
  add_run(results, "dam", "wcsph", excused);
  add_run(results, "drop", "iisph", failing);
  add_run(results, "drop", "iisph", passing);
  add_run(results, "surface", "none", passing);
  const VerdictGrid grid = verdict_grid(results);
  EXPECT_THAT(grid.solvers, ElementsAre("wcsph", "iisph"));
  ASSERT_EQ(grid.rows.size(), 3);
  EXPECT_THAT(grid.rows[0].cells, ElementsAre(Grade::unchecked, Grade::failed));
  EXPECT_THAT(grid.rows[1].cells, ElementsAre(Grade::known_failure, Grade::unchecked));
  EXPECT_THAT(brief_report(results).tables,
              ContainsRegex("drop +- +FAIL\n +dam +known +-\nsurface, which needs no solver: ok"));
}

TEST(EqualError, IsWonByTheCheapestRunThatIsAccurateEnoughAndPassed) {
  Results results;
  add_run(results, "dam", "sloppy", passing, 0.01, 1);
  add_run(results, "dam", "slow", passing, 0.001, 6);
  add_run(results, "dam", "quick", passing, 0.00102, 2);
  add_run(results, "dam", "wrong", failing, 0.0001, 0.1);
  add_run(results, "dam", "other-case", passing, 0.0001, 0.1).variant = "small";
  const std::vector<Race> races = races_of(results);
  ASSERT_EQ(races.size(), 1);
  EXPECT_EQ(fastest_line(races), "quick is fastest at equal error.");
  EXPECT_THAT(as_text(races_table(races)), ContainsRegex(R"(dam +0.11% +\(0.50\) +3.00 +1.00)"));
}

TEST(EqualError, GoesByTheoryUnderTheAccuratePreset) {
  Results results;
  for (const auto& [solver, error, seconds] :
       {std::tuple("a", 0.2, 1), std::tuple("b", 0.01, 2), std::tuple("c", 0.01, 3)}) {
    RunRecord& run = add_run(results, "vortex", solver, passing, 0.001, seconds);
    run.preset = "accurate";
    run.measurements["theory-error"] = error;
    add_run(results, "dam", solver, passing, 0.001, seconds);
    add_run(results, "pillar", solver, passing, 0.001, 1 + std::abs(seconds - 2));
  }
  EXPECT_EQ(fastest_line(races_of(results)),
            "b is fastest at equal error in 2 of 3 scenes, a in 1.");
}

TEST(SimdGain, IsScalarOverTheBestSimdAtTheLargestSize) {
  Results results;
  add_timing(results, "step", "wcsph", "scalar", 900, 10);
  EXPECT_EQ(simd_line(results), "");
  add_timing(results, "step", "wcsph", "avx2", 1, 10);
  add_timing(results, "step", "wcsph", "reference", 1);
  add_timing(results, "step", "wcsph", "scalar", 100);
  add_timing(results, "step", "wcsph", "avx2", 10);
  add_timing(results, "step", "wcsph", "avx512", 20);
  add_timing(results, "pass", "density", "scalar", 12);
  add_timing(results, "pass", "density", "avx2", 3);
  EXPECT_EQ(simd_line(results),
            "SIMD makes a step 10.0x and the median pass 4.0x as fast as scalar.");
}

TEST(Brief, LeavesTheVerdictRoomWithinEightyLinesAndHidesNoFailure) {
  Check wordy = failing;
  wordy.name = std::string(10'000, 'x');
  for (const int scenes : {1, 30, 200}) {
    for (const Check& check : {passing, excused, failing, wordy}) {
      Results results = verified(scenes, check);
      add_run(results, "the-last", "iisph", {"leak", 1, 0, ""});
      const std::string text = whole_text(brief_report(results));
      EXPECT_LE(rows_on_a_terminal(text), 77) << text;
      EXPECT_THAT(text, testing::AllOf(HasSubstr("FAIL"), HasSubstr("a step 10.0x")));
      const bool is_only_failure = grade_of(check) != Grade::failed;
      EXPECT_THAT(text, is_only_failure ? ContainsRegex("the-last / iisph / : the check leak is 1")
                                        : ContainsRegex("the check leak is 1|And [0-9]+ more"));
    }
  }
}

TEST(Brief, ListsKnownFailuresIfAllFitAndElseCountsThem) {
  EXPECT_THAT(whole_text(brief_report(verified(1, excused))), HasSubstr("has no friction"));
  EXPECT_THAT(brief_report(verified(30, excused)).problems,
              ElementsAre(HasSubstr("Known failures: 150.")));
}

TEST(Nearness, IsOneAtTheLimitWhateverItsSign) {
  const auto share = [](double value, double limit) {
    return share_of_limit({"", value, limit, ""});
  };
  EXPECT_EQ(share(1, 4), 0.25);
  EXPECT_EQ(share(-1, 4), 0);
  EXPECT_EQ(share(-4, -1), 0.25);
  EXPECT_EQ(share(-1, -4), 4);
  EXPECT_EQ(share(0, 0), 0);
  EXPECT_GT(share(1, 0), 1);
  EXPECT_GT(share(0, -1), 1);
  EXPECT_TRUE(std::isnan(share(NAN, 1)));
}

TEST(Page, PutsFailuresFirstAndUnfoldsOnlyThem) {
  Results results = verified(2, passing);
  Check explained = failing;
  explained.measures = "The <lost> volume.";
  explained.reason = "Water keeps it.";
  results.runs.back().checks.push_back(explained);
  results.equivalence = {{"avx2", {{"pass/density", 65, 64, "roundings"}}}};
  const std::string html = page_of(results);
  EXPECT_THAT(matches_in(html, R"(class="section" id=([^>]*)>)"),
              ElementsAre(R"("scene-1" open)", R"("back-ends" open)", R"("time")", R"("scene-0")",
                          R"("every-run")"));
  EXPECT_THAT(html, HasSubstr("<h3>Checks</h3>\n<div class=\"check\"><div><h4>volume</h4><p>The "
                              "&#60;lost&#62; volume."));
  for (const char* text : {"Why this limit: Water keeps it.", "20% of the limit of 10%",
                           "2 times the limit of 10%", "102% of the limit of 64 roundings"})
    EXPECT_THAT(html, HasSubstr(text));
}

TEST(Page, ListsCausesAndDistinctFailuresBeforeRepeats) {
  Results results = verified(1, failing);
  add_run(results, "last", "iisph", {"leak", 1, 0, ""});
  results.findings = {{"sign", "the force is reversed"}};
  EXPECT_THAT(
      matches_in(page_of(results), "(sign:|the check [a-z]+|More failures: 3)"),
      ElementsAre("sign:", "the check volume", "the check leak", "the check volume",
                  "More failures: 3", "the check volume", "the check volume", "the check volume"));
}

TEST(Page, HasOneTargetForEveryLinkWhateverTheNames) {
  std::vector<Results> records(1);
  for (const char* scene : {"a b", "a-b", "", "?", "Time", "_summary", "summary"}) {
    add_run(records[0], scene, "iisph", failing);
    add_run(records[0], scene, "wcsph", excused);
  }
  for (const char* name : {"regress", "reproduce", "sweep", "validate", "verify"})
    records.push_back(
        read_results(fmt::format(SPHBENCH_SOURCE "/tests/fixtures/results-1/{}.json", name)));
  for (const Results& results : records) {
    const std::string html = page_of(results);
    const std::vector<std::string> ids = matches_in(html, R"re( id="([^"]*)")re");
    const std::vector<std::string> links = matches_in(html, R"re(href="#([^"]*)")re");
    EXPECT_GE(links.size(), 2) << results.command;
    for (const std::string& link : links) EXPECT_EQ(std::ranges::count(ids, link), 1) << link;
  }
}

}  // namespace
}  // namespace sphbench::test
