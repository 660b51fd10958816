// A small dump for each convention and bug that public SPH codes have shown.

#include <gmock/gmock.h>

#include "tests/support/program.hpp"

namespace sphbench::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

const std::string dumps = SPHBENCH_SOURCE "/tests/fixtures/ports/";
const std::string usual_2d = "--radius 0.01 --dim 2 ";
const std::string usual_3d = "--radius 0.01 --kernel mueller ";
const std::string in_pixels = "--dim 2 --support 16 --mass 2.5 --rest-density 300 ";

class PublicConventions : public Program {
 protected:
  int validate(const std::string& name, std::string flags = "") {
    if (name == "right/mirrored-walls") flags += " --boundary " + dumps + "right/walls.csv";
    return sphbench("validate " + dumps + name + ".csv --out @o " + flags);
  }

  /// Each once, in order.
  std::vector<std::string> codes() const {
    std::vector<std::string> all;
    const json record = results();
    for (const json& finding : record["findings"]) all.push_back(finding["code"]);
    all.erase(std::unique(all.begin(), all.end()), all.end());
    return all;
  }

  std::vector<std::string> judged_fields() const {
    std::vector<std::string> all;
    const json record = results();
    for (const json& field : record["comparisons"][0]["fields"]) all.push_back(field["name"]);
    return all;
  }
};

struct RightCode {
  std::string name, true_flags;
  /// What results.json's `inferred` must hold.
  json inferred;
};

class RightCodes : public PublicConventions, public testing::WithParamInterface<RightCode> {
 protected:
  void expect_recognised(const std::string& flags) {
    const RightCode& code = GetParam();
    ASSERT_EQ(validate("right/" + code.name, flags), 0) << flags << err;
    const json record = results();
    for (const auto& [key, value] : code.inferred.items()) {
      const json& found = record["inferred"][key];
      if (value.is_number() && found.is_number()) {
        EXPECT_NEAR(found.get<double>() / value.get<double>(), 1, 1e-6) << key << flags;
      } else {
        EXPECT_EQ(found, value) << key << flags;
      }
    }
    const bool is_integrated = code.inferred["density_form"] == "integrated";
    EXPECT_EQ(codes(),
              is_integrated ? std::vector<std::string>{"untested"} : std::vector<std::string>{});
    for (const json& field : record["comparisons"][0]["fields"]) EXPECT_GE(field["particles"], 324);
  }
};

TEST_P(RightCodes, PassWithNoFlagsWithTheirOwnAndWithThoseThatArePrinted) {
  expect_recognised(GetParam().true_flags);
  expect_recognised("");
  std::string printed;
  const json record = results();
  for (const json& word : record["inferred"]["flags"]) printed += word.get<std::string>() + ' ';
  EXPECT_THAT(out, HasSubstr(printed.substr(0, printed.size() - 1)));
  expect_recognised(printed);
}

/// The usual 2D conventions, with `changes`.
json but(const json& changes) {
  json all{{"dim", 2},         {"kernel", "cubic"},        {"support", 0.04},
           {"mass", 0.4},      {"density_form", "summed"}, {"force_form", "symmetric"},
           {"period", nullptr}};
  all.update(changes);
  return all;
}

json without_force(json changes) {
  changes["force_form"] = nullptr;
  return but(changes);
}

INSTANTIATE_TEST_SUITE_P(
    Each, RightCodes,
    testing::Values(
        RightCode{"control-2d", usual_2d, but(json::object())},
        RightCode{"control-3d", usual_3d,
                  but({{"dim", 3}, {"kernel", "mueller"}, {"mass", 0.008}})},
        RightCode{
            "averaged-force", usual_3d,
            but({{"dim", 3}, {"kernel", "mueller"}, {"mass", 0.008}, {"force_form", "averaged"}})},
        RightCode{"rest-density-force", usual_2d, but({{"force_form", "rest-density"}})},
        RightCode{"gaussian", "--radius 0.01 --kernel gaussian --support 0.06",
                  but({{"dim", 3}, {"kernel", "gaussian"}, {"support", 0.06}, {"mass", 0.008}})},
        RightCode{"quintic", usual_2d + "--kernel quintic --support 0.06",
                  but({{"kernel", "quintic"}, {"support", 0.06}})},
        RightCode{"quadratic-spike", usual_2d + "--kernel quadratic --support 0.05",
                  without_force({{"kernel", "quadratic"}, {"support", 0.05}})},
        RightCode{"unnormalised-spike", usual_2d + "--kernel quadratic --support 0.05",
                  without_force({{"kernel", "quadratic"},
                                 {"support", 0.05},
                                 {"mass", nullptr},
                                 {"density_form", "unnormalised"}})},
        RightCode{"pixel-units", in_pixels + "--kernel poly6",
                  without_force({{"kernel", "poly6"}, {"support", 16}, {"mass", 2.5}})},
        RightCode{"periodic", usual_2d, but({{"period", {0.36, 0.36}}})},
        RightCode{"shepard-density", usual_2d, without_force({{"density_form", "shepard"}})},
        RightCode{
            "continuity-density", usual_2d + "--kernel wendland --support 0.052",
            but({{"kernel", "wendland"}, {"support", 0.052}, {"density_form", "integrated"}})},
        RightCode{"mirrored-walls", usual_2d, but(json::object())},
        RightCode{"walls-in-the-file", usual_2d, but(json::object())},
        RightCode{"count-includes-self", usual_2d, without_force(json::object())},
        RightCode{"float-constant", usual_2d, without_force(json::object())},
        RightCode{"mass-to-six-digits", usual_2d + "--mass 0.340979",
                  without_force({{"mass", 0.34097945}})}));

struct OtherCode {
  std::string name, true_flags;
  int exit_code;
  std::vector<std::string> codes;
  std::string message;
  /// The flag that the message gives, if it gives one.
  std::string advice{};
};

class OtherCodes : public PublicConventions, public testing::WithParamInterface<OtherCode> {};

TEST_P(OtherCodes, GetTheirFindingsWithAndWithoutFlagsAndAdviceWorks) {
  const OtherCode& code = GetParam();
  for (const std::string& flags : {std::string(), code.true_flags}) {
    EXPECT_EQ(validate("others/" + code.name, flags), code.exit_code) << flags << err;
    EXPECT_EQ(codes(), code.codes) << flags << err;
    EXPECT_THAT(err, HasSubstr(code.message));
    if (code.exit_code != 0) {
      EXPECT_EQ(results()["inferred"]["command"], "");
    }
    if (code.advice.empty()) continue;
    EXPECT_THAT(err, HasSubstr(code.advice));
    EXPECT_EQ(validate("others/" + code.name, flags + ' ' + code.advice), 0) << err;
    EXPECT_THAT(codes(), IsEmpty());
  }
}

INSTANTIATE_TEST_SUITE_P(
    Each, OtherCodes,
    testing::Values(
        OtherCode{"written-after-bounce",
                  usual_2d,
                  1,
                  {"stale-by-one-step"},
                  "put back inside the box",
                  "--lag 0.001"},
        OtherCode{"force-per-volume",
                  usual_2d,
                  1,
                  {"force-per-volume"},
                  "times rho_i",
                  "--force-per volume"},
        OtherCode{"gravity-included",
                  usual_2d,
                  1,
                  {"includes-gravity"},
                  "constant",
                  "--gravity 0,-9.81,0"},
        OtherCode{"pressure-one-iterate-later", usual_2d, 1, {"other-pressure"}, "is a sound sum"},
        OtherCode{"averaged-force-reversed", usual_3d, 1, {"sign"}, "the wrong way"},
        OtherCode{"gradient-lacks-h",
                  "--radius 0.505 --dim 2 --rest-density 1.2",
                  1,
                  {"scale-factor"},
                  "is 1.01 times what a rest density of 1.2 gives; that is h"},
        OtherCode{"wrong-self-term", usual_3d, 1, {"self-term"}, "0.8127 of W(0)"},
        OtherCode{"pairs-twice", usual_3d, 1, {"doubled-pairs"}, "each pair twice"},
        OtherCode{"quintic-slope-typo",
                  usual_2d + "--kernel quintic --support 0.06",
                  1,
                  {"gradient-mismatch"},
                  "for r under 0.33 of the support"},
        OtherCode{"kernel-for-gradient",
                  in_pixels + "--kernel mueller",
                  1,
                  {"sign", "gradient-mismatch"},
                  "the spiky kernel itself"},
        OtherCode{"no-neighbours",
                  "--support 0.15 --mass 0.02 --kernel mueller",
                  3,
                  {"untested"},
                  "neighbour"},
        OtherCode{"no-pressure", usual_2d, 0, {"untested"}, "pressure-acceleration is not tested"},
        OtherCode{"uniform-density", usual_2d, 3, {"untested"}, "every particle has 1000"}));

TEST_F(PublicConventions, WhatIsUntestedIsNeitherCalledOkNorGivenAKernel) {
  validate("others/no-pressure");
  EXPECT_THAT(judged_fields(), ElementsAre("density"));
  EXPECT_THAT(read("o/junit.xml"), HasSubstr("<skipped"));
  validate("right/continuity-density");
  EXPECT_THAT(judged_fields(), ElementsAre("pressure-acceleration"));
  validate("others/uniform-density");
  EXPECT_TRUE(results()["inferred"]["kernel"].is_null());
  EXPECT_THAT(out, HasSubstr("UNDECIDED"));
}

TEST_F(PublicConventions, OddConventionsAreSpeltOut) {
  validate("right/pixel-units", in_pixels);
  EXPECT_THAT(err, HasSubstr("a mass of 2.5 cannot reach the rest density 300"));
  for (const char* name : {"right/mirrored-walls", "right/walls-in-the-file"}) {
    validate(name);
    EXPECT_THAT(out, HasSubstr("0.7 times as hard as a full mirror"));
  }
  validate("right/count-includes-self");
  EXPECT_THAT(out, HasSubstr("with the particle itself"));
  validate("right/gaussian");
  EXPECT_THAT(out, HasSubstr("not cut off"));
  validate("others/quintic-slope-typo");
  EXPECT_THAT(err, Not(HasSubstr("the check density")));
  EXPECT_THAT(read("o/report.html"), HasSubstr("The slope that the force uses"));
}

TEST_F(PublicConventions, EveryClaimCanFail) {
  for (const auto& [name, flags, code] : std::vector<std::array<std::string, 3>>{
           {"control-2d", "--kernel wendland", "wrong-kernel"},
           {"control-2d", "--gradient-kernel spiky", "wrong-kernel"},
           {"control-2d", "--support 0.02", "support-radius"},
           {"control-2d", "--cutoff 0.5", "support-radius"},
           {"control-2d", "--mass 0.4012", "scale-factor"},
           {"control-2d", "--force-form averaged", "force-form"},
           {"control-2d", "--density-form shepard", "density-form"},
           {"control-2d", "--period 0.37,0", "period"},
           {"control-2d", "--force-per volume", "force-per-volume"},
           {"control-2d", "--gravity 0,-9.81", "includes-gravity"},
           {"periodic", "--period 0,0", "period"},
           {"mass-to-six-digits", "--mass 0.340971", "scale-factor"},
           {"averaged-force", "--force-form product", "scale-factor"},
           {"rest-density-force", "--rest-density 998", "scale-factor"},
           {"continuity-density", "--density-form summed", "unexplained"},
           {"mirrored-walls", "--wall-mass weighted", "wall-model"},
           {"mirrored-walls", "--wall-pressure extrapolated", "wall-model"}}) {
    EXPECT_EQ(validate("right/" + name, flags), 1) << flags;
    EXPECT_THAT(codes(), ElementsAre(code)) << flags << err;
  }
}

TEST_F(PublicConventions, WallsThatAreNotGivenLeaveTheInteriorToJudge) {
  const std::string line = "validate " + dumps + "right/mirrored-walls.csv --out @o ";
  EXPECT_EQ(sphbench(line), 0) << err;
  EXPECT_THAT(codes(), ElementsAre("unseen-boundary"));
  EXPECT_THAT(err, HasSubstr("were left out"));
  EXPECT_EQ(sphbench(line + "--no-other-walls"), 1);
  EXPECT_EQ(sphbench(line + usual_2d), 1);
  EXPECT_THAT(err, HasSubstr("--skip-near-walls"));
  EXPECT_EQ(sphbench(line + usual_2d + "--skip-near-walls"), 0) << err;
}

TEST_F(PublicConventions, BadClaimsAreRefusedByName) {
  for (const auto& [flags, message] : std::vector<std::pair<std::string, std::string>>{
           {"--period 1", "--period takes"},
           {"--period 1,-1", "--period takes"},
           {"--gravity 0,down", "--gravity takes"},
           {"--cutoff 1.5", "needs --kernel gaussian"},
           {"--force-form mine", "choose one of: symmetric"},
           {"--fluid-type 7", "no particle has the type '7'"},
           {"--dim 3", "give --dim 2"}}) {
    EXPECT_EQ(validate("right/walls-in-the-file", flags), 2) << flags;
    EXPECT_THAT(err, HasSubstr(message));
  }
}

TEST_F(PublicConventions, ThePrintedCommandSurvivesAShell) {
  const std::string file =
      write("it's $(a) frame.csv", read_bytes(dumps + "others/gravity-included.csv", 1 << 20));
  ASSERT_EQ(
      run_child({SPHBENCH_PROGRAM, "validate", file, "--gravity", "-0,-9.81", "--out", path("o")},
                {}, path("log"), path("log")),
      0)
      << read("log");
  std::string command = results()["inferred"]["command"];
  command.replace(0, std::string("sphbench").size(), SPHBENCH_PROGRAM);
  EXPECT_EQ(run_child({"sh", "-c", command + " --out " + path("o")}, {}, path("log"), path("log")),
            0)
      << read("log");
}

}  // namespace
}  // namespace sphbench::test
