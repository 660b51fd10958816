#include "reports/sweeps/ranking.hpp"

#include <gmock/gmock.h>

#include "reports/escape.hpp"
#include "reports/sweeps/sweep_report.hpp"
#include "tests/support/property.hpp"

namespace sphbench::test {
namespace {

using testing::ElementsAre;

RunRecord run_of(const std::string& solver, double error, double cost) {
  RunRecord run;
  run.solver = solver;
  run.simulated_time = 2;
  run.seconds.total = 2 * cost;
  run.density_error.mean = error;
  run.sweep.emplace();
  return run;
}

Results sweep_of(const std::vector<RunRecord>& runs) {
  Results results;
  results.runs = runs;
  results.sweep.emplace();
  return results;
}

TEST(Ranking, IsByRealisedErrorWithEachSolverAtItsBest) {
  Results results =
      sweep_of({run_of("a", 0.008, 1), run_of("a", 0.0008, 10), run_of("a", 0.0007, 30),
                run_of("b", 0.0009, 4), run_of("b", 0.0002, 5), run_of("c", 1e-6, 0.1)});
  results.runs[5].fail(FailureKind::blow_up, "blew up");
  const Runs runs = pools_of(results)[0].runs;
  EXPECT_THAT(error_levels(runs), ElementsAre(0.01, 0.003, 0.001, testing::DoubleEq(0.0003)));
  const auto costs = [&](double error) {
    std::vector<double> all;
    for (const Placing& placing : ranking(runs, error))
      all.push_back(cost_per_second(*placing.run));
    return all;
  };
  EXPECT_THAT(costs(0.01), ElementsAre(1, 4));
  EXPECT_THAT(costs(0.001), ElementsAre(4, 10));
  EXPECT_THAT(costs(0.0003), ElementsAre(5));
  EXPECT_DOUBLE_EQ(ranking(runs, 0.001)[1].interpolated_cost, 8);
}

TEST(Ranking, NeverPoolsUnlikeOrOversubscribedHosts) {
  Results results = sweep_of(std::vector(7, run_of("a", 0.001, 1)));
  results.runs[1].sweep->host = "a twin of the first";
  results.runs[2].sweep->host_kind = "another processor";
  results.runs[3].sweep->oversubscribed = true;
  results.runs[4].threads = 2;
  results.runs[5].particles = 7;
  results.runs[6].sweep->set_up = "a shorter time";
  const std::vector<Pool> pools = pools_of(results);
  ASSERT_EQ(pools.size(), 6);
  EXPECT_EQ(pools[0].runs.size(), 2);
  EXPECT_THAT(pools[1].title, testing::HasSubstr("host kind 2"));
  EXPECT_THAT(pools[2].title, testing::HasSubstr("oversubscribed"));
  EXPECT_EQ(sweep_problems(results).size(), 3);
}

TEST(Ranking, TheFrontHoldsJustTheRunsThatNothingBeats) {
  expect_property([] {
    Results results = sweep_of({run_of("a", 5, 5)});
    for (int k = *rc::gen::inRange(0, 20); k > 0; --k) {
      results.runs.push_back(run_of("a", *rc::gen::inRange(0, 9), *rc::gen::inRange(1, 9)));
    }
    const Runs front = pareto_front(pools_of(results)[0].runs);
    for (const RunRecord& run : results.runs) {
      const auto covering = std::count_if(front.begin(), front.end(), [&](const RunRecord* other) {
        return other->density_error.mean <= run.density_error.mean &&
               other->seconds.total <= run.seconds.total;
      });
      RC_ASSERT(covering >= 1);
      RC_ASSERT(covering == 1 || std::count(front.begin(), front.end(), &run) == 0);
    }
  });
}

TEST(Csv, KeepsTextAsTextAndNumbersAsNumbers) {
  EXPECT_EQ(as_csv({"", {"a,b", "say \"x\""}, {{std::string("=1+2"), std::string("-0.5")}}}),
            "\"a,b\",\"say \"\"x\"\"\"\n'=1+2,-0.5\n");
  EXPECT_EQ(csv_cell(" @SUM(A1)\n"), "' @SUM(A1) ");
}

}  // namespace
}  // namespace sphbench::test
