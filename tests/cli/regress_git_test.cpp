#include "tests/support/regress_git.hpp"

#include <fmt/format.h>

#include <regex>

namespace sphbench::test {
namespace {

using testing::HasSubstr;
using testing::Not;

TEST_F(RegressGit, BuildsBothRevisionsAndLeavesTheTreeAlone) {
  commit("x=2");
  benchmarks("my repo/bench", "x=crash");
  const std::string before = state();
  EXPECT_EQ(shell("scripts/run regress --git HEAD~1 --out ../o"), 1) << read("log");
  EXPECT_THAT(read("log"), HasSubstr("not committed are not in the candidate"));
  EXPECT_EQ(verdicts(), (Verdicts{{"x", "slower"}}));
  EXPECT_EQ(shell("scripts/run regress --git HEAD HEAD~1 --build true --program bench --out ../o"),
            0);
  EXPECT_EQ(verdicts(), (Verdicts{{"x", "faster"}}));
  EXPECT_EQ(shell("scripts/run regress --git HEAD~1 --build 'echo oops; false' --out ../o"), 4);
  EXPECT_THAT(read("log"), HasSubstr("exited with 1; its last words: oops"));
  EXPECT_EQ(shell("scripts/run regress --git nowhere --out ../o"), 2);
  EXPECT_EQ(shell(R"(scripts/run regress --git HEAD~1 --program "$PWD/bench" --out ../o)"), 2);
  EXPECT_EQ(
      shell("scripts/run regress --git HEAD~1 --build 'kill $PPID; exec sleep 60' --out ../o"), 4);
  EXPECT_THAT(read("log"), HasSubstr("interrupted"));
  EXPECT_EQ(state(), before);
}

TEST_F(RegressGit, TheCiExamplesPassAndFailAsTheyShould) {
  const auto job = [&](const char* file, const char* key) {
    run({"/usr/bin/python3", "-c",
         fmt::format("import sys, yaml; print(yaml.safe_load(open(sys.argv[1])){})", key),
         std::string(SPHBENCH_SOURCE "/examples/ci/") + file});
    return "export CI_MERGE_REQUEST_DIFF_BASE_SHA=HEAD~1 GITHUB_STEP_SUMMARY=../step\n" +
           read("log");
  };
  const std::string github = job("github-actions.yml", "['jobs']['regress']['steps'][3]['run']");
  const std::string gitlab = job("gitlab-ci.yml", "['regress']['script'][0]");
  commit("x=1.01");
  EXPECT_EQ(shell(github), 0) << read("log");
  EXPECT_EQ(shell(gitlab), 0) << read("log");
  commit("x=2");
  EXPECT_EQ(shell(github), 1);
  EXPECT_EQ(shell(gitlab), 1);
  EXPECT_THAT(read("step"), HasSubstr("FAILED: 1 slower"));

  // A request that changes only the README, merged into a target that has since become slower.
  ASSERT_EQ(shell("git branch target && git tag fork HEAD~1 && git checkout -q -b request fork"),
            0);
  write("my repo/README", "words");
  commit("x=1.01");
  ASSERT_EQ(shell("git checkout -q --detach target && git merge -q "
                  "--no-ff -m m request"),
            0)
      << read("log");
  const std::string from_fork = std::regex_replace(gitlab, std::regex("HEAD~1"), "fork");
  EXPECT_EQ(shell(github), 0) << read("log");
  EXPECT_EQ(shell("export CI_MERGE_REQUEST_TARGET_BRANCH_SHA=target; " + from_fork), 0)
      << read("log");
  EXPECT_EQ(shell("export CI_MERGE_REQUEST_TARGET_BRANCH_SHA=; " + from_fork), 1)
      << "the fork is the wrong base here";
  script("my repo/scripts/run", "exit 3");
  EXPECT_EQ(shell(github), 0);
}

TEST_F(RegressGit, KeepsItsBuildsAndGoesOnFromAnEarlierOne) {
  const auto builds_of = [&](const std::string& before, const std::string& options, int code) {
    write("builds", "");
    EXPECT_EQ(shell(fmt::format(R"({} scripts/run regress --git main --program made --out ../o {} \
        --build 'echo $(ls made.o || echo new) >>"{}"; touch made.o; cp bench made')",
                                before, options, path("builds"))),
              code)
        << read("log");
    return read("builds");
  };
  ASSERT_EQ(shell("git branch -M work; git branch main"), 0);
  commit("x=2");
  EXPECT_EQ(builds_of("", "", 1), "new\nnew\n");
  EXPECT_EQ(builds_of("", "", 1), "");
  commit("x=1");
  EXPECT_EQ(builds_of("", "", 0), "made.o\n");
  write("my repo/Makefile", "CXXFLAGS = -O0");
  commit("x=1");
  EXPECT_EQ(builds_of("", "", 0), "new\n");
  EXPECT_EQ(builds_of("", "--no-cache", 0), "new\nnew\n");
  EXPECT_EQ(builds_of("CXXFLAGS=-O1", "", 0), "new\nnew\n");
  EXPECT_EQ(builds_of("mkdir -p ../c/mine;", "--cache ../c", 0), "new\nnew\n");
  EXPECT_EQ(builds_of("touch -t 200001010000 ../c/* ../c/*/*.json;", "--cache ../c", 0),
            "new\nnew\n");
  EXPECT_TRUE(std::filesystem::exists(path("c/mine")));
  EXPECT_EQ(builds_of("for f in ../c/*/*.json; do echo { >$f; done;", "--cache ../c", 0),
            "new\nnew\n");
}

TEST_F(RegressGit, AnEarlierBuildHidesNoChange) {
  write("my repo/CMakeLists.txt",
        "cmake_minimum_required(VERSION 3.22)\nproject(p NONE)\ninclude(settings)\n");
  const auto build_with = [&](const char* seconds, const char* program) {
    write("my repo/settings",
          fmt::format("set(SECONDS {} CACHE STRING t)\nconfigure_file(bench bin/{} @ONLY)\n",
                      seconds, program));
    commit("x=@SECONDS@");
    return shell("git tag base || true; scripts/run regress --git base --out ../o");
  };
  EXPECT_EQ(build_with("1", "sphbench"), 0) << read("log");
  EXPECT_EQ(build_with("1.0", "sphbench"), 0);
  EXPECT_EQ(build_with("2", "sphbench"), 1) << "CMake would keep the variable";
  EXPECT_EQ(build_with("1", "renamed"), 4) << "the last commit's program would still be there";
}

TEST_F(RegressGit, LeavesTheUsersCheckoutAloneFromAHookToo) {
  commit("x=2");
  benchmarks("my repo/bench", "x=crash");
  const std::string before = state();
  EXPECT_EQ(
      shell(R"(export GIT_DIR="$PWD/.git" GIT_WORK_TREE="$PWD" GIT_INDEX_FILE="$PWD/.git/index"
                     scripts/run regress --git HEAD~1 --cache sphbench-out/c --out ../o)"),
      1)
      << read("log");
  EXPECT_EQ(state(), before);
}

TEST_F(RegressGit, BuildsEachRevisionWithItsOwnNestedSubmodules) {
  ASSERT_EQ(shell(R"sh(add() { git -c protocol.file.allow=always submodule -q "$@"; }
      git init -q ../inner; git init -q ../outer
      (cd ../inner; echo x=1 >words; git add -A; git commit -qm c)
      (cd ../outer; add add ../inner; git commit -qm c)
      add add ../outer 'a lib'; add update --init --recursive; rm -rf ../inner ../outer)sh"),
            0)
      << read("log");
  const std::string words = R"sh($(cat "$(dirname "$0")/a lib/inner/words"))sh";
  commit(words);
  ASSERT_EQ(shell("cd 'a lib/inner'; echo x=2 >words; git commit -qam c; cd ..; git commit -qam c"),
            0);
  commit(words);
  const std::string before = state();
  const std::string line =
      "scripts/run regress --git HEAD~1 --build true --program bench --out ../o";
  EXPECT_EQ(shell(line), 1) << read("log");
  EXPECT_EQ(verdicts(), (Verdicts{{"x", "slower"}}));
  EXPECT_EQ(state(), before);
  ASSERT_EQ(shell("cd 'a lib/inner'; echo x=1 >words; git commit -qam c; cd ..; git commit -qam c"),
            0);
  commit(words);
  EXPECT_EQ(shell(line), 0) << read("log");
  EXPECT_EQ(verdicts(), (Verdicts{{"x", "faster"}}));

  commit("x=1");
  commit("x=1");
  ASSERT_EQ(shell("git submodule -q deinit --all --force"), 0);
  for (int run = 0; run < 2; ++run) {
    EXPECT_EQ(shell(line + " --cache ../other"), 0);
    EXPECT_THAT(read("log"), HasSubstr("the submodule a lib is left empty"));
  }
}

class RegressBisect : public RegressGit {
 protected:
  int bisect(const std::string& options = "") {
    return shell(
        "scripts/run regress --git good --bisect --program bench --out ../o "
        "--build '! grep unbuildable bench' " +
        options);
  }
  json culprits() const { return results()["regression"]["bisection"]["culprits"]; }
};

TEST_F(RegressBisect, NamesTheCommitPastOnesThatDoNotBuildOrRunAndKeepsItsBuilds) {
  commit("x=1 y=1=20");
  ASSERT_EQ(shell("git tag good"), 0);
  commit("x=1 y=1=20");
  commit("x=1 y=1=25", "More sweeps");
  commit("x=1 y=1=25");
  commit("unbuildable");
  commit("x=1 y=1=25");
  commit("x=1.06 y=1=25", "Check <bounds> | twice");
  commit("x=1.06 y=1=25");
  commit("x=1.06 y=1=25");
  const std::string before = state();
  EXPECT_EQ(bisect(), 1) << read("log");
  EXPECT_THAT(read("log"), HasSubstr("\"Check <bounds> | twice\", +6.0% over its parent"));
  EXPECT_THAT(read("o/summary.md"), HasSubstr(R"(Check \<bounds\> \| twice)"));
  EXPECT_THAT(read("o/report.html"), HasSubstr("skipped: the build of"));
  ASSERT_EQ(culprits().size(), 2);
  EXPECT_EQ(culprits()[1]["counter"], "solver_iterations");
  EXPECT_EQ(culprits()[1]["subject"], "More sweeps");
  EXPECT_EQ(state(), before);

  EXPECT_EQ(bisect("HEAD~5 --counters-only"), 1);
  EXPECT_THAT(read("log"), Not(HasSubstr("Building")));
  EXPECT_EQ(bisect("HEAD~7"), 0);
  EXPECT_THAT(culprits(), testing::IsEmpty());
}

TEST_F(RegressBisect, LooksInsideAMergedBranch) {
  ASSERT_EQ(shell("git tag good; git branch -M main; git checkout -qb side"), 0);
  commit("x=1");
  commit("x=2", "On the branch");
  commit("x=2");
  ASSERT_EQ(shell("git checkout -q main"), 0);
  commit("x=1", "Meanwhile");
  ASSERT_EQ(shell("git merge -q --no-ff -m m side"), 0);
  commit("x=2");
  EXPECT_EQ(bisect(), 1) << read("log");
  EXPECT_EQ(culprits()[0]["subject"], "On the branch");
  EXPECT_EQ(shell("scripts/run regress --git side HEAD~2 --bisect --out ../o"), 2);
  EXPECT_THAT(read("log"), HasSubstr("needs a baseline that is an ancestor"));
}

}  // namespace
}  // namespace sphbench::test
