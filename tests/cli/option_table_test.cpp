// Walks the option table, so that a new row is tested without a line here.

#include <gmock/gmock.h>

#include <cmath>
#include <nlohmann/json.hpp>
#include <set>

#include "cli/command.hpp"
#include "cli/manual.hpp"
#include "cli/options/run_options.hpp"
#include "cli/options/sweep_plan.hpp"
#include "solvers/options/option_table.hpp"
#include "solvers/schemes/solver_table.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/files.hpp"

namespace sphbench::test {
namespace {

using nlohmann::json;
using OptionTexts = std::map<std::string, std::string>;

OptionTexts texts_of(const Scene& scene, const SolverSettings& settings) {
  const auto values = option_values(scene, settings);
  return {values.begin(), values.end()};
}

/// Every choice, or a number that is no default and that prints exactly.
std::vector<std::string> samples_of(const OptionRow& row) {
  if (!row.member.choices.empty()) return row.member.choices;
  if (row.member.kind == OptionKind::whole_number) return {"11"};
  const double whole = std::ceil(std::max(row.member.range.low - 0.375, 0.0));
  return {std::to_string(static_cast<int>(whole)) + ".375"};
}

json json_of(const OptionRow& row, const std::string& text) {
  if (row.member.kind == OptionKind::on_off) return text == "on";
  return row.member.kind == OptionKind::choice ? json(text) : json::parse(text);
}

class OptionTable : public WithFolder {
 protected:
  void choose(const OptionRow& row, const std::string& text, std::string_view solver) {
    given_ = {{"solver", std::string(solver)}, {std::string(row.name), text}};
    // What the row cannot be run without.
    if (!row.only_with.empty()) given_[std::string(row.only_with)] = "0.375";
    if (row.name == "step-factor") given_["step-rule"] = "goswami";
    if (row.name == "hydrostatic-start" || row.name == "density-diffusion")
      given_["evolved-density"] = "on";
    scene_ = json::parse(R"({"sphbench_scene": 1, "dim": 2, "spacing": 0.5, "flow_speed": 1,
                             "fluid": [{"block": {"low": 0, "high": 1}}]})");
    if (row.name == "sigma" || row.only_with == "sigma") scene_["preset"] = "accurate";
    if (row.name == "interface-tension" || text == "mass-weighted") {
      scene_["materials"] = json::parse(R"({"oil": {"density": 800}, "water": {}})");
      scene_["fluid"][0]["material"] = "oil";
    }
  }

  OptionTexts by_flag() const { return run(scene_, given_); }

  OptionTexts by_scene_key() const {
    json scene = scene_;
    for (const auto& [name, text] : given_) {
      const OptionRow& row = *find_option(name);
      if (row.key.empty()) continue;
      std::string place = row.member.of_scene ? "/" : "/solver/" + given_.at("solver") + '/';
      place += row.key;
      std::replace(place.begin(), place.end(), '.', '/');
      scene[json::json_pointer(place)] = json_of(row, text);
    }
    return run(scene, {{"solver", given_.at("solver")}});
  }

  OptionTexts by_study_key() const {
    json study = given_;
    study.update({{"format", 1}, {"scene", write("scene.json", scene_.dump())}});
    std::vector<std::string> warnings;
    const Arguments arguments("sweep", sweep_, {write("study.json", study.dump())});
    const RunRequest request = plan_from(arguments, warnings).items.at(0).make();
    return texts_of(request.scene, request.settings);
  }

  OptionTexts run(const json& scene, const OptionTexts& flags) const {
    std::vector<std::string> words;
    for (const auto& [name, text] : flags) words.insert(words.end(), {"--" + name, text});
    std::vector<std::string> warnings;
    const RunRequest request =
        request_from(Arguments("run", run_, words), write("scene.json", scene.dump()), warnings);
    return texts_of(request.scene, request.settings);
  }

  OptionTexts given_;
  json scene_;
  Syntax run_{{}, simulation_options()}, sweep_{{"SCENE"}, sweep_options()};
};

TEST_F(OptionTable, AFlagASceneKeyAndAStudyKeySetTheSame) {
  for (const OptionRow& row : option_table()) {
    if (!row.has_flag() && row.key.empty()) continue;
    for (const std::string& text : samples_of(row)) {
      SCOPED_TRACE(std::string(row.name) + ' ' + text);
      const OptionValue value =
          row.member.choices.empty() ? std::stod(text) : choice_value(row, text);
      const auto takes_it = [&](const SolverCapabilities& solver) {
        return row.is_for(solver) && row.flag_is_for(solver, value);
      };
      const auto* solver =
          std::find_if(solver_capabilities.begin(), solver_capabilities.end(), takes_it);
      ASSERT_NE(solver, solver_capabilities.end());
      choose(row, text, row.name == "solver" ? text : solver->name);
      const OptionTexts from_file = by_scene_key();
      EXPECT_EQ(from_file.at(std::string(row.name)), text);
      if (!row.has_flag()) continue;
      EXPECT_EQ(by_flag(), from_file);
      EXPECT_EQ(by_study_key(), from_file);
    }
  }
}

TEST_F(OptionTable, OtherSolversRefuseTheFlagAndTheKeyAndASweepLeavesItOut) {
  for (const OptionRow& row : option_table()) {
    for (const SolverCapabilities& solver : solver_capabilities) {
      if (row.is_for(solver) || row.key.empty()) continue;
      const std::string name(row.name);
      SCOPED_TRACE(name + " under " + std::string(solver.name));
      choose(row, samples_of(row).back(), solver.name);
      given_ = {*given_.find("solver"), *given_.find(name)};
      EXPECT_THAT(error_of([&] { by_scene_key(); }),
                  HasSubstr(std::string(row.key) + " is not a key"));
      if (!row.has_flag()) continue;
      EXPECT_THAT(error_of([&] { by_flag(); }),
                  testing::AllOf(testing::StartsWith("--" + name + ' '),
                                 testing::EndsWith(" to " + std::string(solver.name))));
      scene_.erase("materials");
      scene_["fluid"][0].erase("material");
      EXPECT_EQ(by_study_key(), run(scene_, {*given_.find("solver")}));
    }
  }
}

TEST_F(OptionTable, ANumberOutsideItsRangeIsRefusedByName) {
  for (const OptionRow& row : option_table()) {
    if (row.key.empty() || !row.member.choices.empty()) continue;
    const std::string solver = row.needs != nullptr ? solvers_with(row.needs).at(0) : "iisph";
    for (const double beyond : {row.member.range.low - 1, row.member.range.high * 2}) {
      choose(row, std::to_string(beyond), solver);
      EXPECT_THAT(error_of([&] { by_scene_key(); }), HasSubstr(std::string(row.key) + " must be"));
      if (!row.has_flag()) continue;
      EXPECT_THAT(error_of([&] { by_flag(); }),
                  HasSubstr("--" + std::string(row.name) + " must be"));
    }
  }
}

TEST_F(OptionTable, AFlagReplacesTheScenesRivalButNotAnotherFlag) {
  choose(*find_option("eta"), "0.375", "wcsph");
  scene_["solver"]["wcsph"] = {{"dt", 0.25}, {"stiffness", 1024}};
  const auto with = [&](OptionTexts flags) {
    flags.try_emplace("solver", "wcsph");
    return run(scene_, flags);
  };
  EXPECT_EQ(with({}).at("dt"), "0.25");
  EXPECT_EQ(with({{"eta", "1%"}}).at("stiffness"), "default");
  for (const OptionTexts& flags : std::vector<OptionTexts>{{{"dt", "auto"}},
                                                           {{"cfl", "0.5"}},
                                                           {{"step-rule", "cfl"}},
                                                           {{"dt", "auto"}, {"cfl", "0.5"}}})
    EXPECT_EQ(with(flags).at("dt"), "default");
  for (const auto& refused : std::vector<std::pair<OptionTexts, std::string>>{
           {{{"dt", "1"}, {"cfl", "1"}}, "give --dt or --cfl, not both"},
           {{{"dt", "1"}, {"step-rule", "cfl"}}, "give --dt or --step-rule, not both"},
           {{{"eta", "1%"}, {"stiffness", "1"}}, "give --eta or --stiffness, not both"},
           {{{"cfl", "1"}, {"step-rule", "cfl"}}, "--cfl applies to the step rule becker"},
           {{{"viscosity-model", "standard"}}, "--viscosity-model needs --viscosity too"},
           {{{"interface-tension", "1"}}, "--interface-tension needs a scene with several fluids"},
           {{{"solver", "iisph"}, {"min-iterations", "2k"}},
            "--min-iterations exceeds the cap of 1000; raise --max-iterations"},
           {{{"pressure-solve", "accelerated"}},
            "--pressure-solve applies to iisph, isph and dfsph, not to wcsph"},
           {{{"pressure-solve", "cg"}}, "--pressure-solve cg applies to iisph, not to wcsph"}})
    EXPECT_EQ(error_of([&] { with(refused.first); }), refused.second);
  EXPECT_EQ(with({{"pressure-solve", "jacobi"}}), with({}));
}

TEST(OptionRows, ReachTheHelpTheManPageAndTheCompletion) {
  const std::array commands{run_command(), sweep_command(), compare_command()};
  for (const Command& command : commands) {
    const std::string help = options_help(command.syntax);
    const std::string page = man_page({&command, 1});
    const std::string completion = bash_completion({&command, 1});
    for (const OptionRow& row : option_table()) {
      const std::string flag = "--" + std::string(row.name);
      EXPECT_EQ(help.find("  " + flag + ' ') != std::string::npos, row.has_flag()) << flag;
      if (!row.has_flag()) continue;
      std::string in_roff;
      for (const char c : flag) in_roff += c == '-' ? std::string("\\-") : std::string(1, c);
      EXPECT_THAT(page, HasSubstr(in_roff + "\\fR"));
      if (row.member.choices.empty()) continue;
      EXPECT_THAT(completion, HasSubstr(flag + ") words='" + row.member.choices[0] + ' '));
      if (row.member.kind == OptionKind::on_off) continue;
      for (const std::string& choice : row.member.choices)
        EXPECT_THAT(help_of(row), HasSubstr(choice));
    }
  }
}

struct AnyMember {
  template <class Member>
  operator Member() const&;  // NOLINT(google-explicit-constructor): it stands in for any member.
};

template <class Aggregate, class... Members>
constexpr std::size_t member_count() {
  if constexpr (requires { Aggregate{Members{}..., AnyMember{}}; }) {
    return member_count<Aggregate, Members..., AnyMember>();
  } else {
    return sizeof...(Members);
  }
}

TEST(OptionRows, EachHasAMemberOfItsOwnAndNoSettingLacksOne) {
  const OptionTexts defaults = texts_of({}, {});
  EXPECT_EQ(defaults.size(), option_table().size()) << "two rows share a name";
  std::size_t settings_rows = 0;
  for (const OptionRow& row : option_table()) {
    settings_rows += row.member.of_scene ? 0 : 1;
    Scene scene;
    SolverSettings settings;
    row.member.set(scene, settings, row.member.get(scene, settings) == 1 ? 0 : 1);
    for (const auto& [name, text] : texts_of(scene, settings))
      EXPECT_EQ(text != defaults.at(name), name == row.name) << row.name << " and " << name;
    for (const std::string_view other : {row.replaces, row.only_with})
      EXPECT_TRUE(other.empty() || find_option(other) != nullptr) << other;
  }
  EXPECT_EQ(settings_rows, member_count<SolverSettings>());
}

TEST(OptionRows, TheirTextTellsNeighbouringNumbersApart) {
  SolverSettings settings;
  EXPECT_EQ(texts_of({}, settings).at("eta"), "default");
  std::set<std::string> texts;
  double eta = 0.1;
  for (int k = 0; k < 100; ++k, eta = std::nextafter(eta, 1)) {
    settings.eta = eta;
    texts.insert(texts_of({}, settings).at("eta"));
  }
  EXPECT_EQ(texts.size(), 100);
}

}  // namespace
}  // namespace sphbench::test
