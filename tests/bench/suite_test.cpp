#include "bench/suite.hpp"

#include <gmock/gmock.h>

#include "bench/workloads.hpp"
#include "tests/support/errors.hpp"
#include "verification/passes/pass_table.hpp"

namespace sphbench::test {
namespace {

TEST(Suite, TimesEveryRowOfThePassTableOnEveryBackend) {
  SuiteRequest request{available_backends(), {SolverSettings{}}, {500}, {500}};
  request.min_time = 0.001;
  std::map<std::string, std::vector<std::string>> subjects;
  for (const Timing& timing : run_suite(request)) {
    subjects[timing.backend].push_back(timing.subject);
    EXPECT_GT(timing.figures.at("ns_per_particle"), 0);
  }
  std::vector<std::string> expected = names_of(pass_table());
  expected.insert(expected.end(), {"jacobi-iteration", "neighbours", "iisph"});
  for (const Backend& backend : available_backends()) EXPECT_EQ(subjects[backend.name], expected);
}

TEST(Workloads, CountUsefulPairsApartFromPadding) {
  Workloads workloads(1, false);
  const auto figures = [&](const char* backend) {
    return workloads.pass("density", find_backend(backend), 2000).figures(1);
  };
  EXPECT_NEAR(figures("scalar").at("pairs_per_second") / 2000, 27, 2);
  EXPECT_EQ(figures("scalar").at("padding"), 0);
  EXPECT_EQ(figures("auto").at("pairs_per_second"), figures("scalar").at("pairs_per_second"));
  EXPECT_EQ(figures("auto").at("padding") > 0, find_backend("auto").simd != nullptr);
}

TEST(Workloads, AWallPassCountsWallParticlesAndTheirPairs) {
  Workloads workloads(1, false);
  const auto figures = [&](const char* pass) {
    return workloads.pass(pass, find_backend("auto"), 512).figures(1);
  };
  const PassInputs cloud = jittered_cloud(512, Conventions::for_spacing(0.05), 1);
  double pairs = 0;
  for (std::size_t b = 0; b < cloud.boundary.size(); ++b) {
    for (std::size_t i = 0; i < 512; ++i)
      pairs += length(cloud.boundary[b] - cloud.position[i]) < 0.1F ? 1 : 0;
  }
  const auto at_walls = figures("wall-pressure");
  EXPECT_EQ(at_walls.at("pairs"), pairs);
  EXPECT_EQ(at_walls.at("wall_particles"), cloud.boundary.size());
  EXPECT_DOUBLE_EQ(at_walls.at("ns_per_wall_particle") * at_walls.at("wall_particles"), 1e9);
  EXPECT_EQ(figures("wall-force").at("pairs"), pairs);
  EXPECT_FALSE(figures("wall-force").contains("wall_particles"));
}

TEST(Suite, AddsAccurateStepsOnRequestForSolvesThatTakeThePreset) {
  SolverSettings cg;
  cg.pressure_solve = PressureSolve::cg;
  SuiteRequest request{{find_backend("scalar")}, {SolverSettings{}, cg}, {}, {500}};
  EXPECT_EQ(suite_entries(request).size(), 2);
  request.with_accurate_steps = true;
  ASSERT_EQ(suite_entries(request).size(), 3);
  EXPECT_EQ(suite_entries(request)[2].name(), "step/iisph-accurate/scalar/500");
}

TEST(Workloads, AnAccurateStepHasItsWiderSupportAndRepeatsItsWork) {
  Workloads workloads(1, false);
  SolverSettings settings;
  settings.solver = "pcisph";
  const double narrow =
      workloads.step(settings, find_backend("auto"), 300).figures(1).at("pairs_per_second");
  const Workload step = workloads.step(settings, find_backend("auto"), 300, Preset::accurate);
  step.repeat();
  const auto first = step.figures(1);
  EXPECT_GT(first.at("pairs_per_second"), 2 * narrow);
  for (int repeat = 0; repeat < 20; ++repeat) step.repeat();
  EXPECT_EQ(step.figures(1).at("solver_iterations"), first.at("solver_iterations"));
}

TEST(Workloads, AStepDoesTheSameWorkOnEveryRepeat) {
  Workloads workloads(1, false);
  SolverSettings settings;
  settings.eta = 1e-4;
  const Workload step = workloads.step(settings, find_backend("auto"), 1000);
  step.repeat();
  const double iterations = step.figures(1).at("solver_iterations");
  EXPECT_GT(iterations, 2);
  for (int repeat = 0; repeat < 30; ++repeat) {
    step.repeat();
    ASSERT_EQ(step.figures(1).at("solver_iterations"), iterations);
  }
}

TEST(Suite, KeepsNoWarmUpAmongTheRepetitions) {
  SuiteRequest request{{find_backend("auto")}, {}, {500}, {}};
  request.benchmark_flags = {"--benchmark_filter=/density/", "--benchmark_min_time=1e-9",
                             "--benchmark_min_warmup_time=1e-9", "--benchmark_repetitions=2"};
  EXPECT_EQ(run_suite(request).at(0).repetitions.size(), 2);
}

TEST(Suite, RefusesFlagsThatTheLibraryLeavesUnchecked) {
  for (const std::string flag : {"repetitions=0", "repetitions=-1", "out=/no/such/folder/x.json"}) {
    const SuiteRequest request{{find_backend("auto")}, {}, {500}, {}, 1, {"--benchmark_" + flag}};
    EXPECT_THAT(error_of([&] { run_suite(request); }),
                HasSubstr("--benchmark_" + flag.substr(0, 3)));
  }
}

}  // namespace
}  // namespace sphbench::test
