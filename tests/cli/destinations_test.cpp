// Outputs go where they are sent, replace nothing but plain files, and never pass for a set that
// they are not.

#include <gmock/gmock.h>
#include <unistd.h>

#include <regex>

#include "io/outputs/earlier_results.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/program.hpp"

namespace sphbench::test {
namespace {

namespace fs = std::filesystem;

class Destinations : public Program {
 protected:
  void SetUp() override {
    write("in.csv", "x,y,z\n0,0,0\n0.05,0,0\n0,0.05,0\n0,0,0.05\n");
    write("r.json", R"({"format": 1, "command": "verify"})");
    fs::create_directory(path("tmp"));
  }

  /// Runs bash in the test's folder, where $S is our program, and `fields` and `reports` write to
  /// their argument.
  int shell(const std::string& lines) {
    const std::string start = R"(cd "$0"; set -o pipefail
        fields() { "$S" eval in.csv --radius 0.025 --quiet --out "$1"; }
        reports() { "$S" report r.json --out "$1"; }
        )";
    const int code = run_child({"bash", "-c", start + lines, path("")},
                               {"S=" SPHBENCH_PROGRAM, "TMPDIR=" + path("tmp")}, path("stdout"),
                               path("stderr"), 60);
    out = read("stdout");
    err = read("stderr");
    return code;
  }

  /// Temporary files and those that are set aside.
  std::vector<std::string> leftovers() const {
    std::vector<std::string> names;
    for (const auto& entry : fs::recursive_directory_iterator(path(""))) {
      const std::string name = entry.path().filename();
      if (name.find("sphbench-") != std::string::npos) names.push_back(name);
    }
    return names;
  }

  fs::perms permissions(const std::string& name) const {
    return fs::status(path(name)).permissions();
  }
  static constexpr fs::perms private_ = fs::perms::owner_read | fs::perms::owner_write;
};

TEST_F(Destinations, EveryNameOfADescriptorIsWrittenAtItsPlace) {
  ASSERT_EQ(shell("fields plain; ln -s /dev/stdout link"), 0) << err;
  const std::string expected = "before\n" + read("plain") + "after\n";
  for (const std::string name : {"-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1", "link", "log",
                                 "/dev/fd/3 3>&1 >&2", "/dev/stderr 2>&1 >&-"}) {
    EXPECT_EQ(shell("echo before >log; { fields " + name +
                    "; echo after; } >>log; { echo before; fields " +
                    (name == "log" ? "new" : name) + "; echo after; } >new"),
              0)
        << err;
    EXPECT_EQ(read("log"), expected) << name;
    EXPECT_EQ(read("new"), expected) << name;
  }
  EXPECT_EQ(shell("echo before >log; exec 3>>log; fields /proc/$$/fd/3 && echo after >&3"), 0)
      << err;
  EXPECT_EQ(read("log"), expected) << "another process's descriptor";
  EXPECT_EQ(shell("mkfifo pipe; cat pipe & fields pipe && wait && test -p pipe"), 0) << err;
  EXPECT_EQ(out, read("plain"));
}

TEST_F(Destinations, LinksAndPermissionsOutliveAWrite) {
  fs::permissions(write("file", "a long earlier text"), private_);
  fs::create_symlink("file", path("soft"));
  write("soft", "first");
  fs::create_hard_link(path("file"), path("hard"));
  for (const std::string& text : {std::string(200'000, 'x'), std::string("short")}) {
    write("hard", text);
    EXPECT_TRUE(read("file") == text);
  }
  OutputFile(path("hard")).write(std::string(200'000, 'y'));
  EXPECT_EQ(read("soft"), "short") << "an unfinished write changes nothing";
  EXPECT_TRUE(fs::is_symlink(path("soft")));
  EXPECT_EQ(permissions("file"), private_);
  EXPECT_EQ(read_bytes(write(std::string(255, 'n'), "longest name"), 99), "longest name");
  EXPECT_THAT(leftovers(), testing::IsEmpty());
}

TEST_F(Destinations, ADanglingLinkGetsItsTargetAndALoopIsAnError) {
  fs::create_symlink("tmp/made", path("file"));
  write("file", "text");
  EXPECT_EQ(read("tmp/made"), "text");
  fs::create_symlink("deep/down", path("folder"));
  prepare_folder(path("folder/frames/"));
  EXPECT_TRUE(fs::is_directory(path("deep/down/frames")));
  fs::create_symlink("loop", path("loop"));
  EXPECT_THAT(error_of<std::system_error>([&] { write("loop", "text"); }),
              HasSubstr("symbolic links"));
  fs::create_symlink("spiral/in", path("spiral"));
  EXPECT_THAT(error_of<std::system_error>([&] { prepare_folder(path("spiral")); }),
              HasSubstr("symbolic links"));
}

TEST_F(Destinations, AFileKeepsItsOwnerAndItsWriteProtection) {
  if (geteuid() != 0) GTEST_SKIP() << "only root can give a file away";
  ASSERT_EQ(shell("touch theirs; chown 1234:1234 theirs; fields theirs && stat -c %u:%g theirs"), 0)
      << err;
  EXPECT_EQ(out, "1234:1234\n");
  const std::string plainly = R"(setpriv --bounding-set=-dac_override --inh-caps=-all "$S" )";
  if (shell(plainly + "--version") != 0) GTEST_SKIP() << "root cannot give up its rights here";
  const std::string eval = plainly + "eval in.csv --radius 0.025 --out ";
  EXPECT_EQ(shell("echo kept >locked; chmod a-w locked; " + eval + "locked"), 4);
  EXPECT_EQ(read("locked"), "kept\n");
  EXPECT_EQ(shell("mkdir shut; touch shut/open; chmod a-w shut; " + eval + "shut/open"), 0) << err;
  EXPECT_EQ(read("shut/open"), read("theirs"));
}

TEST_F(Destinations, AClosedPipeOrAFullDeviceGivesExitCode4AndLosesNoReport) {
  const std::string closed = "exec 3> >(true); wait $!; ";
  for (const std::string& line : std::vector<std::string>{
           closed + "fields - >&3", "fields - >/dev/full", "fields /dev/fd/1 >&-",
           "fields /dev/fd/9", closed + R"("$S" scene floating-box >&3)",
           closed + "reports a >&3 2>&3", "reports b >/dev/full", "reports c >&-"}) {
    EXPECT_EQ(shell(line), 4) << line;
  }
  for (const std::string folder : {"a", "b", "c"})
    EXPECT_THAT(read(folder + "/report.html"), HasSubstr("</html>"));
  EXPECT_EQ(shell("reports -"), 2);
  EXPECT_FALSE(fs::exists(path("-")));
}

TEST_F(Destinations, NoMessageMixesIntoDataOnStandardOutput) {
  ASSERT_EQ(shell("mkdir o; ln -s /dev/stdout o/results.json; reports o | cat"), 0) << err;
  EXPECT_TRUE(json::accept(out)) << out;
  EXPECT_THAT(err, HasSubstr("Report: "));
  write("g.json", R"({"benchmarks": [{"name": "x", "real_time": 1}]})");
  ASSERT_EQ(shell(R"("$S" regress g.json g.json --history /dev/stdout --out p | cat)"), 0) << err;
  EXPECT_EQ(json::parse(out)["benchmarks"][0]["name"], "x");
  const std::string bench =
      R"("$S" bench --no-report --particles 100 --backend scalar )"
      "--benchmark_filter=pass/density/ --benchmark_min_time=0.001 --benchmark_out=";
  ASSERT_EQ(shell("echo before; " + bench + "/dev/stdout"), 0) << err;
  ASSERT_TRUE(out.starts_with("before\n")) << out;
  EXPECT_TRUE(json::accept(out.substr(7))) << out;
  EXPECT_EQ(shell(bench + "/dev/full"), 4);
}

TEST_F(Destinations, ResultsThatWereSetAsideKeepTheirLinksAndPermissionsForTheNext) {
  ASSERT_EQ(shell("mkdir o; ln -s ../step o/summary.md; reports o && chmod 600 o/results.json && "
                  "ln o/junit.xml hard"),
            0)
      << err;
  const std::string summary = read("step");
  for (int interruption = 0; interruption < 2; ++interruption) set_aside_results(path("o"));
  EXPECT_FALSE(fs::exists(path("o/results.json")));
  EXPECT_EQ(read("step") + read("hard"), "");
  EXPECT_EQ(read("o/summary.md.sphbench-old"), summary);
  ASSERT_EQ(shell("reports o"), 0) << err;
  EXPECT_EQ(read("step"), summary);
  EXPECT_THAT(read("hard"), HasSubstr("testsuites"));
  EXPECT_EQ(permissions("o/results.json"), private_);
  EXPECT_THAT(leftovers(), testing::IsEmpty());
}

TEST_F(Destinations, BadInputLeavesEarlierResultsInPlaceAndNewOnesDropOldTables) {
  ASSERT_EQ(shell("reports o; mkdir o/tables; touch o/tables/{table-01-runs,mine}.csv"), 0);
  for (const std::string line : {"run r.json", "surface r.json --radius 1", "sweep r.json",
                                 "report in.csv", "validate none.csv", "regress r.json none"}) {
    EXPECT_EQ(sphbench(std::regex_replace(line, std::regex(R"(\w+\.\w+)"), "@$&") + " --out @o"), 2)
        << line;
    EXPECT_TRUE(fs::exists(path("o/results.json"))) << line;
  }
  ASSERT_EQ(shell("reports o >/dev/null; ls o/tables"), 0);
  EXPECT_EQ(out, "mine.csv\n");
}

// A full device in an output's place stops the command there, as a kill would.
TEST_F(Destinations, ACommandThatStopsHalfWayLeavesNothingOldBesideItsNewFiles) {
  const auto stopped_at = [&](const std::string& file, const std::string& command) {
    EXPECT_EQ(shell("ln -sf /dev/full " + file + R"(; "$S" )" + command), 4) << err;
  };
  ASSERT_EQ(
      shell("reports a; reports b; touch b/surface.png; mkdir g; cd g; \"$S\" golden --solids"), 0)
      << err;
  stopped_at("a/summary.md", "report r.json --out a");
  EXPECT_FALSE(fs::exists(path("a/report.html")));
  stopped_at("b/points.ply", "surface in.csv --radius 0.025 --out b");
  EXPECT_FALSE(fs::exists(path("b/results.json")) || fs::exists(path("b/surface.png")));
  const fs::path golden = *fs::directory_iterator(path("g/sphbench-out/golden"));
  stopped_at("'" + (golden / "boundary.csv").string() + "'",
             "golden --solids --out g/sphbench-out");
  EXPECT_FALSE(fs::exists(golden / "manifest.json"));
}

TEST_F(Destinations, ASignalLeavesNoTemporaryFileOrChild) {
  for (const int signal : {SIGINT, SIGTERM}) {
    // The library's output waits in a temporary file and a scratch folder for the whole run.
    EXPECT_EQ(
        shell(
            R"(set -m; "$S" bench --no-report --particles 100 --benchmark_min_time=600 --benchmark_out=b.json &
        until compgen -G 'tmp/sphbench-*'; do sleep 0.01; done; kill -)" +
            std::to_string(signal) + " $!; wait $!"),
        128 + signal);
    EXPECT_THAT(leftovers(), testing::IsEmpty());
  }
  fs::permissions(write("peer", "#!/bin/sh\necho $$ >pid; kill $PPID; exec sleep 600"),
                  fs::perms::owner_all);
  EXPECT_EQ(shell(R"("$S" peer ./peer ')" SPHBENCH_SOURCE "/examples/dam.json' --out o; exit $?"),
            128 + SIGTERM)
      << err;
  EXPECT_THAT(leftovers(), testing::IsEmpty());
  EXPECT_NE(kill(std::stoi(read("pid")), 0), 0);
}

}  // namespace
}  // namespace sphbench::test
