#include "io/results/history.hpp"

#include <thread>

#include "bench/regress/trends.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/files.hpp"

namespace sphbench::test {
namespace {

using HistoryFile = WithFolder;

HistoryEntry entry(const std::string& label, std::size_t benchmarks = 1) {
  return {label, "2026-01-01", "a machine",
          std::vector<HistoryEntry::Time>(benchmarks, {"größe\n\"x\"", Outcome::slower, 1, 1.1})};
}

TEST_F(HistoryFile, LosesNoEntryOfWritersThatRace) {
  std::vector<std::jthread> writers;
  writers.reserve(6);
  for (int writer = 0; writer < 6; ++writer) {
    writers.emplace_back([&] {
      for (int k = 0; k < 5; ++k) {
        append_to_history(path("h"), entry("x", 500));
        EXPECT_THAT(read_history(path("h")).torn_lines, testing::IsEmpty());
      }
    });
  }
  writers.clear();
  EXPECT_EQ(read_history(path("h")).entries.size(), 30);
}

TEST_F(HistoryFile, AKillAtAnyByteCostsOnlyThatEntry) {
  append_to_history(path("h"), entry("first"));
  const std::string whole = read("h");
  for (std::size_t cut = 1; cut + 1 < whole.size(); ++cut) {
    const std::string damaged = whole + whole.substr(0, cut);
    append_to_history(write("h", damaged), entry("last"));
    ASSERT_THAT(read("h"), testing::StartsWith(damaged));
    const History history = read_history(path("h"));
    ASSERT_EQ(history.entries.size(), 2) << cut;
    ASSERT_EQ(history.entries[1].times[0].name, "größe\n\"x\"");
    ASSERT_THAT(history.torn_lines, testing::ElementsAre(2));
  }
}

TEST_F(HistoryFile, RefusesOtherFilesAndNewerFormats) {
  const auto error = [&](const char* text) {
    return error_of([&] { read_history(write("h", text)); });
  };
  EXPECT_THAT(error("x,y,z\n"), HasSubstr("line 1 is not an entry"));
  EXPECT_THAT(error("{\n \"format\": 1\n}\n"), HasSubstr("line 2 is not an entry"));
  EXPECT_THAT(error(R"({"format":2,"label":""})"), HasSubstr("of format 2"));
}

TEST(Trends, MarkAChangeOnceThoughEachLaterEntryJudgesItAgain) {
  History history{{entry("a"), entry("b"), entry("c")}, {}};
  history.entries[2].times[0].seconds = 1.1;
  const std::vector<StepChange> steps = trends_of(history, history.entries[2], 0.03)[0].steps;
  ASSERT_EQ(steps.size(), 2);
  EXPECT_EQ(steps[1].entry, 2);
}

TEST(Trends, KeepToOneKindOfMachineAndMarkEachVerdict) {
  History history{{entry("a"), entry("b"), entry("c")}, {}};
  history.entries[0].times[0].outcome = Outcome::unchanged;
  history.entries[1].machine = "another";
  const std::vector<Trend> trends = trends_of(history, history.entries[2], 0.03);
  ASSERT_EQ(trends.size(), 1);
  EXPECT_THAT(trends[0].labels, testing::ElementsAre("a", "c"));
  ASSERT_EQ(trends[0].steps.size(), 1);
  EXPECT_EQ(trends[0].steps[0].entry, 1);
}

}  // namespace
}  // namespace sphbench::test
