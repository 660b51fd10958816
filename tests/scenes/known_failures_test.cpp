// A scene file's known failures and regression guards, as a user meets them.

#include "tests/scenes/users_scene.hpp"

namespace sphbench::test {
namespace {

class KnownFailures : public UsersScene {
 protected:
  /// A pool whose centre, at 0.25 m, is checked against `limit`.
  int verify(double limit, const std::string& known, const std::string& options = "") {
    json scene = json::parse(R"({"sphbench_scene": 1, "dim": 2, "spacing": 0.1, "duration": 0.05,
      "tank": {"low": [0, 0], "high": [1, 1]}, "fluid": [{"block": {"low": [0, 0], "high": [1, 0.5]}}],
      "solvers": ["iisph"], "checks": {"low": {"of": "centre_y", "guard": true}},
      "known_failures": [{"check": "low", "cause": "the <pool> is deep", "up_to": 0.3}]})");
    scene["checks"]["low"]["at_most"] = limit;
    scene["known_failures"][0].merge_patch(json::parse(known));
    write("s.json", scene.dump());
    return sphbench("verify --only scenes --scene @s.json --threads 1 --out @o " + options);
  }
  json check() const { return record()["checks"].back(); }
};

TEST_F(KnownFailures, AreShownWithTheirCauseAndAreNotFatal) {
  EXPECT_EQ(verify(0.1, "{}"), 0) << err;
  EXPECT_THAT(out, HasSubstr("known failure"));
  EXPECT_THAT(out + err, HasSubstr("It is known to fail: the <pool> is deep"));
  EXPECT_EQ(check()["passed"], false);
  EXPECT_EQ(check()["known_up_to"], 0.3);
  EXPECT_THAT(read("o/report.html"), Not(HasSubstr("<pool>")));
  EXPECT_EQ(sphbench("report @o/results.json --out @again"), 0);
  EXPECT_EQ(sphbench("run @s.json --check --no-frames --out @o"), 0) << err;
}

TEST_F(KnownFailures, FailWhenTheyGetWorse) {
  EXPECT_EQ(verify(0.1, R"({"up_to": 0.2})"), 1);
  EXPECT_THAT(out + err, HasSubstr("worse than its known failure, which goes up to 0.2"));
  EXPECT_THAT(read("o/junit.xml"), HasSubstr("<failure"));
  EXPECT_EQ(sphbench("report @o/results.json --out @again"), 1);
}

TEST_F(KnownFailures, AreFlaggedWhenTheyPass) {
  EXPECT_EQ(verify(0.28, "{}", "--verbose"), 0) << err;
  EXPECT_THAT(out, HasSubstr("ok, though known to fail"));
  EXPECT_THAT(out + err, HasSubstr("its known failure may be out of date"));
  EXPECT_THAT(read("o/junit.xml"), HasSubstr("may be out of date"));
}

TEST_F(KnownFailures, ExcuseNoOtherSolverSizeOrPreset) {
  EXPECT_EQ(verify(0.1, R"({"solvers": ["iisph"], "from_particles": 50, "to_particles": 50})"), 0);
  EXPECT_EQ(verify(0.1, R"({"solvers": ["wcsph"]})"), 1);
  EXPECT_EQ(verify(0.1, R"({"from_particles": 51})"), 1);
  EXPECT_EQ(verify(0.1, R"({"to_particles": 49})"), 1);
  EXPECT_EQ(verify(0.1, "{}", "--preset published"), 0);
  EXPECT_EQ(verify(0.1, "{}", "--preset accurate"), 1);
}

TEST_F(KnownFailures, NeedACheckACauseAndABound) {
  for (const auto& [patch, message] : std::vector<std::pair<std::string, std::string>>{
           {R"({"check": "lo"})", "known_failures[0].check"},
           {R"({"cause": null})", "cause"},
           {R"({"up_to": null})", "up_to"},
           {R"({"solvers": ["sph"]})", "known_failures[0].solvers"}}) {
    EXPECT_EQ(verify(0.1, patch), 2) << patch;
    EXPECT_THAT(err, HasSubstr(message));
  }
}

TEST_F(KnownFailures, AGuardIsLabelledAsOne) {
  EXPECT_EQ(verify(0.1, R"({"check": "blow-up"})", "--verbose"), 1);
  EXPECT_THAT(out, HasSubstr("0.1 (guard)"));
  EXPECT_THAT(out + err, HasSubstr("a regression guard"));
  EXPECT_EQ(check()["regression_guard"], true);
}

TEST_F(UsersScene, AThinFastJetIsHeldAndItsCorrectionsAreReported) {
  ASSERT_EQ(run("thin-jet-leaks"), 0) << err;
  EXPECT_GT(record()["measurements"]["position-corrections"], 0);
  EXPECT_THAT(read("o/summary.md"), HasSubstr("position-corrections"));
  EXPECT_EQ(run("thin-jet-leaks", "--wall-barrier off"), 1);
  EXPECT_THAT(failure(), HasSubstr("through a wall"));
}

TEST_F(UsersScene, ALeakThatIsKnownEndsNoRun) {
  EXPECT_EQ(
      run("thin-jet-leaks", "--wall-barrier off",
          R"({"known_failures": [{"check": "escaped", "cause": "no barrier", "up_to": 15}]})"),
      0)
      << err;
  EXPECT_GT(record()["escaped"], 0);
  EXPECT_EQ(failure(), "");
}

}  // namespace
}  // namespace sphbench::test
