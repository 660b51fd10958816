// The scenes that are judged against experiments and formulas, and the papers' claims.

#include <gmock/gmock.h>

#include "solvers/setup/initial_state.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/program.hpp"
#include "verification/papers/experiment.hpp"
#include "verification/probes/series.hpp"
#include "verification/runs/scene_checks.hpp"

namespace sphbench::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::IsSupersetOf;

RunRequest quick(const char* scene) {
  RunRequest request;
  request.builtin = &find_scene(scene);
  request.scene =
      request.builtin->with_particles(static_cast<double>(request.builtin->quick_particles));
  request.backend = find_backend("auto");
  return request;
}

RunRecord judged(const RunRequest& request) {
  return check_scene(request, make_initial_state(request.scene));
}

TEST(MartinMoyce, WrongGravityFailsEachCheck) {
  RunRequest request = quick("martin-moyce");
  EXPECT_THAT(failed_beyond_the_known(judged(request).checks), IsEmpty());
  request.scene.gravity.y *= 1.4;
  EXPECT_THAT(failed_beyond_the_known(judged(request).checks),
              IsSupersetOf({"front-rms", "front-rms-shifted", "column-height", "front-worst",
                            "front-worst-shifted"}));
}

TEST(MartinMoyce, SolversShareOneShift) {
  const RunRequest request = quick("martin-moyce");
  std::vector<RunRecord> runs(3, judged(request));
  for (double& time : runs[2].series["time"]) time += 0.008;
  request.builtin->named_judge->compare_solvers(request.scene, runs);
  EXPECT_EQ(runs[2].measurements["time-shift"], runs[0].measurements["time-shift"]);
  EXPECT_THAT(failed(runs[2].checks), testing::Contains("front-rms-shifted"));
  EXPECT_THAT(failed(runs[0].checks), ElementsAre("front-worst", "front-worst-shifted"));
}

TEST(Spheric2, WrongGravityFailsEachCheck) {
  RunRequest request = quick("spheric-2");
  request.scene.gravity.y /= 2;
  request.record = {{"h_x2.638", {0, 1, 2}, {0.55, 0.279, 0.13}}};
  const RunRecord run = judged(request);
  EXPECT_THAT(failed(run.checks), IsSupersetOf({"height", "arrival", "height-against-record"}));
  EXPECT_NEAR(value_at(run.series, "h_x2.638", 0), 0.55, 1e-6);
  EXPECT_EQ(value_at(run.series, "h_x0.992", 0), 0);
}

TEST(EllipticalDrop, FollowsMonaghansSolutionAndFailsWithoutPressure) {
  RunRequest request = quick("elliptical-drop");
  const RunRecord run = judged(request);
  EXPECT_THAT(failed_beyond_the_known(run.checks), IsEmpty());
  // By quadrature of t = integral db sqrt((1 + b^-4) / 2) / 100.
  EXPECT_NEAR(run.charts[0].lines[1].y.back(), 1.9435, 0.0005);
  request.settings.solver = "wcsph";
  request.settings.stiffness = 1e-9;
  EXPECT_THAT(failed_beyond_the_known(judged(request).checks),
              IsSupersetOf({"semi-axes", "semi-axes-worst", "refinement"}));
}

TEST(Claims, AFactorHoldsFromHalfOfItAndNeedsItsDirection) {
  Bench bench{};
  for (const double ours : {9.0, 3.0, 2.9, 1.05, 0.2, std::nan("")})
    bench.claim_factor("", 6, ours);
  bench.claim_factor("", 2, 1);
  std::vector<Standing> standings;
  for (const Claim& claim : bench.findings.claims) standings.push_back(claim.standing);
  using enum Standing;
  EXPECT_THAT(standings, ElementsAre(holds, holds, weaker, fails, fails, fails, fails));
}

class Reproduce : public Program, public testing::WithParamInterface<std::string> {};

TEST_P(Reproduce, StatesThePapersFiguresOursAndOurChoices) {
  const int code = sphbench("reproduce " + GetParam() +
                            " --particles 300 --time 0.05 --strict --threads 1 --out @o");
  const json findings = results()["reproductions"][0];
  EXPECT_FALSE(findings["choices"].empty());
  ASSERT_FALSE(findings["claims"].empty());
  bool all_hold = true;
  for (const json& claim : findings["claims"]) {
    EXPECT_THAT(out, HasSubstr(claim["statement"].get<std::string>()));
    EXPECT_NE(claim["paper"], "");
    all_hold = all_hold && claim["verdict"] == "holds";
  }
  EXPECT_EQ(code, all_hold ? 0 : 1) << err;
  EXPECT_THAT(err, testing::Not(HasSubstr("warning")));
  EXPECT_FALSE(std::filesystem::is_empty(path("o/tables")));
}

INSTANTIATE_TEST_SUITE_P(Each, Reproduce, testing::ValuesIn(names_of(experiments())));

}  // namespace
}  // namespace sphbench::test
