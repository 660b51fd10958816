// The kinds of failure and the series that a run's record holds.

#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "io/results/results_json.hpp"
#include "solvers/setup/initial_state.hpp"
#include "tests/support/errors.hpp"
#include "verification/runs/run.hpp"

namespace sphbench::test {
namespace {

RunRecord read_run(const nlohmann::json& run) {
  return results_from({{"format", 1}, {"runs", nlohmann::json::array({run})}}, "r.json").runs.at(0);
}

TEST(FailureKinds, FollowFromTheWordsOfTheReleasesFiles) {
  for (const auto& [words, kind] : std::vector<std::pair<std::string, FailureKind>>{
           {"", FailureKind::none},
           {"blew up at step 3 (t = 0.1 s): a velocity is not finite", FailureKind::blow_up},
           {"a particle went through a wall at step 9 (t = 0.2 s); the wall has a gap",
            FailureKind::leak},
           {"the solve does not converge: 11 of 11 steps stopped at the cap",
            FailureKind::no_convergence}}) {
    const RunRecord run = read_run({{"failure", words}});
    EXPECT_EQ(run.failure_kind, kind) << words;
    EXPECT_EQ(run.failure, words);
  }
}

TEST(FailureKinds, AreStoredAndOverruleTheWords) {
  Results results;
  results.runs.emplace_back().fail(FailureKind::no_convergence, "blew up, in a manner of speaking");
  const nlohmann::json stored = nlohmann::json::parse(to_json(results))["runs"][0];
  EXPECT_EQ(stored["failure_kind"], "no-convergence");
  EXPECT_EQ(read_run(stored).ending(), "no convergence");
  EXPECT_THAT(error_of([] {
                read_run({{"failure_kind", "melted"}});
              }),
              HasSubstr("unknown failure_kind in r.json: runs[0]"));
}

RunRequest small_run(const BuiltinScene& scene, std::size_t steps) {
  return {scene.with_particles(30), scene.settings_for(""), find_backend("auto"), 1, &scene, steps};
}

RunRecord record_of(const RunRequest& request) {
  return run_scene(request, make_initial_state(request.scene));
}

TEST(FailureKinds, AreThoseOfWhatEndedTheRun) {
  RunRequest request = small_run(find_scene("breaking-dam"), 40);
  request.gives_up = true;
  EXPECT_EQ(record_of(request).failure_kind, FailureKind::none);
  request.settings.eta = 1e-9;
  request.settings.max_iterations = 2;
  EXPECT_EQ(record_of(request).failure_kind, FailureKind::no_convergence);
  request.settings.fixed_dt = 10;
  EXPECT_EQ(record_of(request).failure_kind, FailureKind::blow_up);
}

// Together the built-in cases use every optional method and every judge.
TEST(SeriesTypes, DescribeAllThatARunReports) {
  std::set<std::string> reported;
  for (const BuiltinScene& whole : builtin_scenes()) {
    for (const BuiltinScene* scene : whole.cases()) {
      const RunRecord run = record_of(small_run(*scene, 1));
      std::set<std::string> names;
      for (const auto& column : run.series)
        names.insert(column.first.substr(0, column.first.find('[')));
      for (const auto& figure : run.measurements) names.insert(figure.first);
      for (const Probe& probe : scene->plan->probes) names.erase(probe.name);
      for (const Channel& channel : scene->channels) names.erase(channel.name);
      reported.merge(names);
    }
  }
  for (const std::string& name : reported)
    EXPECT_EQ(series_type(name).name, name) << "it needs a row in io/results/series_types.hpp";
  EXPECT_THAT(reported, testing::IsSupersetOf(standing_series_names()));
}

}  // namespace
}  // namespace sphbench::test
