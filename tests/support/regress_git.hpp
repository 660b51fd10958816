#pragma once

#include "tests/support/regress.hpp"

namespace sphbench::test {

class RegressGit : public Regress {
 protected:
  /// A project whose CMake build makes a stand-in for sphbench, and whose scripts/run is sphbench.
  void SetUp() override {
    std::filesystem::create_directories(path("my repo/scripts"));
    script("my repo/scripts/run", "exec '" SPHBENCH_PROGRAM R"(' "$@")");
    write("my repo/CMakeLists.txt",
          "cmake_minimum_required(VERSION 3.22)\nproject(p NONE)\n"
          "configure_file(bench bin/sphbench COPYONLY)\n");
    ASSERT_EQ(shell("git init -q; echo sphbench-out >.gitignore"), 0);
    commit("x=1");
  }
  void commit(const std::string& words, const std::string& subject = "c") {
    benchmarks("my repo/bench", words);
    ASSERT_EQ(shell("git add -A && git commit -q --allow-empty -m '" + subject + "'"), 0);
  }
  int shell(const std::string& line) const {
    return run({"sh", "-ec", "cd \"$1\"; " + line, "sh", path("my repo")},
               {"GIT_CONFIG_GLOBAL=" + write("gitconfig", "[user]\nname=t\nemail=t\n"),
                "XDG_CACHE_HOME=" + path("my cache")});
  }
  std::string state() const {
    shell(
        "git status --porcelain; git worktree list; git for-each-ref; cksum bench .git/index "
        ".git/config");
    return read("log");
  }
};

}  // namespace sphbench::test
