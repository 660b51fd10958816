// The program as a script sees it: exit codes, messages and files.

#include <gmock/gmock.h>

#include <sstream>

#include "tests/support/program.hpp"

namespace sphbench::test {
namespace {

namespace fs = std::filesystem;

using testing::HasSubstr;

TEST_F(Program, ListsItsChoicesAsJson) {
  ASSERT_EQ(sphbench("list --json"), 0);
  const json names = json::parse(out);
  EXPECT_EQ(names["solvers"], json({"wcsph", "pcisph", "iisph", "isph", "dfsph"}));
  EXPECT_EQ(names["scenes"], json({"resting-pillar",   "surface-tension-cube",
                                   "breaking-dam",     "martin-moyce",
                                   "spheric-2",        "elliptical-drop",
                                   "uneven-boundary",  "floating-box",
                                   "wave-tank",        "blender",
                                   "pipe-inflow",      "settling-block",
                                   "two-fluid-column", "rayleigh-taylor",
                                   "elastic-bar",      "heat-bar",
                                   "melt-and-merge",   "sphere-surface",
                                   "archimedes",       "cantilever",
                                   "couette",          "hydrostatic-tank",
                                   "laplace-drop",     "lid-driven-cavity",
                                   "lobovsky",         "oscillating-drop",
                                   "poiseuille",       "spinning-plate",
                                   "standing-wave",    "taylor-green"}));
  EXPECT_EQ(names["backends"][1], "scalar");
}

TEST_F(Program, TheManPageAndTheCompletionKnowTheOptions) {
  ASSERT_EQ(sphbench("--man-page"), 0);
  EXPECT_THAT(out, testing::AllOf(HasSubstr(".SS run SCENE\n"),
                                  HasSubstr(R"(\fB\-\-frames\-every\fR \fIK\fR)")));
  ASSERT_EQ(sphbench("--bash-completion"), 0);
  const std::string script = write("completion", out);
  for (const auto& [typed, offered] : std::vector<std::pair<std::string, std::string>>{
           {"ve", "verify"},
           {"run brea", "breaking-dam"},
           {"run x --frames", "--frames-every --frames-per-second"},
           {"verify --solver i", "iisph isph"},
           {"verify --solver iisph,p", "iisph,pcisph"},
           {"run --threads 1 brea", "breaking-dam"},
           {"run --quiet brea", "breaking-dam"},
           {"run --out brea", ""},
           {"run com", "completion"},
           {"verify --scene com", "completion"},
           {"run x --format v", "vtk"},
           {"surface x --format o", "obj"},
           {"list --f", ""}}) {
    run_child(
        {"bash", "-c",
         R"(source "$0"; cd "${0%/*}"; COMP_WORDS=(sphbench $1); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _sphbench; echo "${COMPREPLY[*]}")",
         script, typed},
        {}, path("offered"), path("stderr"));
    EXPECT_EQ(read("offered"), offered + '\n') << typed;
  }
}

TEST_F(Program, EveryCommandHasHelp) {
  for (const std::string command :
       {"list", "verify", "run", "bench", "eval", "validate", "golden", "compare", "peer"}) {
    EXPECT_EQ(sphbench("--help"), 0);
    EXPECT_THAT(out, HasSubstr("  " + command + ' '));
    EXPECT_EQ(sphbench(command + " --help"), 0);
    EXPECT_THAT(out, HasSubstr("Usage: sphbench " + command));
  }
}

TEST_F(Program, BadUsageExitsWithTwoAndSaysWhatIsAllowed) {
  const std::string dam = "run breaking-dam --out @o ";
  for (const auto& [line, message] : std::vector<std::pair<std::string, std::string>>{
           {"", "Commands:"},
           {"frobnicate", "verify, run"},
           {"run", "SCENE is missing"},
           {"run dam", "resting-pillar, surface-tension-cube, breaking-dam"},
           {"verify --scene dam", "resting-pillar"},
           {"verify --tier slow", "quick, full"},
           {"verify extra", "unexpected argument 'extra'"},
           {dam + "--particle 5", "takes: --particles, "},
           {dam + "--solver sph", "wcsph, pcisph"},
           {dam + "--solver", "missing"},
           {dam + "--backend mmx", "reference, scalar"},
           {dam + "--radius -0.1", "--radius must be a number from 1e-06"},
           {dam + "--dt 0", "--dt must be a number from"},
           {dam + "--dt nan", "--dt must be a number from"},
           {dam + "--threads 0", "from 1 to 1024"},
           {dam + "--steps 1.5", "whole number"},
           {dam + "--particles -5", "whole number"},
           {dam + "--particles 1e12", "are allowed"},
           {dam + "--radius 1e-5", "are allowed"},
           {dam + "--eta 5", "0.1%"},
           {dam + "--time 1 --steps 1", "not both"},
           {dam + "--format xls", "vtk, csv"},
           {dam + "--solver wcsph --pressure-solve accelerated", "not to wcsph"},
           {dam + "--eos gas", "does not apply to iisph"},
           {"eval in.csv", "--radius is missing"},
           {"bench --out @b --benchmark_filter=nothing", "no benchmark matches"},
           {"bench --out @b --benchmark_nonsense=1", "bad option"},
           {"bench --out @b --benchmark_format=xml", "bad value"},
       }) {
    EXPECT_EQ(sphbench(line), 2) << line;
    EXPECT_THAT(err, HasSubstr(message)) << line;
  }
  EXPECT_FALSE(fs::exists(path("o")));
}

TEST_F(Program, RunWritesTheRecordAndTheFirstAndLastFrames) {
  ASSERT_EQ(sphbench("run breaking-dam --particles 800 --steps 7 --dt 0.002 --eta 0.07% "
                     "--frames-every 3 --format csv --threads 2 --quiet --out @o"),
            0);
  EXPECT_EQ(out + err, "");
  for (const std::string name :
       {"report.html", "summary.md", "junit.xml", "frames/frame_000000000.csv",
        "frames/frame_000000006.csv", "frames/frame_000000007.csv"}) {
    EXPECT_TRUE(fs::exists(path("o/" + name))) << name;
  }
  const json record = results();
  for (const char* key : {"cpu", "compiler", "flags", "commit"}) {
    EXPECT_NE(record["machine"].at(key), "");
  }
  const json& run = record["runs"][0];
  EXPECT_EQ(run["particles"], 800);
  EXPECT_EQ(run["steps"], 7);
  EXPECT_EQ(run["eta"], 0.0007);
  EXPECT_NEAR(run["simulated_time"].get<double>(), 0.014, 1e-8);
  EXPECT_GT(run["seconds"]["total"], run["seconds"]["neighbours"]);
}

TEST_F(Program, TakesAShortStepOrAdaptsAndWarnsOfARepeatedOption) {
  const std::string run = "run breaking-dam --particles 100 --steps 2 --no-frames --out @o ";
  ASSERT_EQ(sphbench(run + "--dt 1e-5"), 0) << err;
  EXPECT_EQ(results()["runs"][0]["dt"], 1e-5);
  EXPECT_THAT(err, testing::Not(HasSubstr("warning")));
  ASSERT_EQ(sphbench(run + "--dt 1e-5 --dt auto --cfl 0.3"), 0) << err;
  EXPECT_EQ(results()["runs"][0]["dt"], 0);
  EXPECT_THAT(err, HasSubstr("only the last --dt counts"));
}

TEST_F(Program, SaysWhenAFileIsForAnotherCommand) {
  ASSERT_EQ(sphbench("run breaking-dam --particles 100 --steps 1 --out @o"), 0);
  EXPECT_EQ(sphbench("run @o/results.json --out @p"), 2);
  EXPECT_THAT(err, HasSubstr("use `report`"));
  write("s.json", R"({"format": 1, "scene": "breaking-dam", "particles": 100, "steps": 1,
                     "solver": "iisph", "min_iterations": 7})");
  EXPECT_EQ(sphbench("run @s.json --out @p"), 2);
  EXPECT_THAT(err, HasSubstr("is a study"));
  ASSERT_EQ(sphbench("sweep @s.json --out @o"), 0) << err;
  EXPECT_EQ(results()["runs"][0]["iterations_mean"], 7) << "spelt as in a scene file";
}

TEST_F(Program, EvalWritesCsvAlsoToStandardOutput) {
  write("p.csv", "x,y,z\n0,0,0\n");
  EXPECT_EQ(sphbench("eval @p.csv --radius 0.1 --out @p.vtk"), 2);
  EXPECT_THAT(err, HasSubstr("eval writes CSV"));
  EXPECT_EQ(sphbench("eval @p.csv --radius 0.1 --out -"), 0) << err;
  EXPECT_THAT(out, testing::StartsWith("id,x,y,z,neighbours,density\n0,"));
}

TEST_F(Program, TheStateHashFollowsTheStateAndNotTheThreads) {
  const auto hash = [&](const std::string& options) {
    EXPECT_EQ(sphbench("run breaking-dam --particles 3k --no-frames --out @o " + options), 0);
    return results()["runs"][0]["state_hash"];
  };
  const json expected = hash("--steps 20 --threads 1");
  EXPECT_EQ(hash("--steps 20 --threads 3"), expected);
  EXPECT_NE(hash("--steps 21 --threads 1"), expected);
}

TEST_F(Program, ABlowUpExitsWithOneAndNamesTheStep) {
  EXPECT_EQ(sphbench("run breaking-dam --particles 800 --solver wcsph --dt 0.02 --quiet --out @o"),
            1);
  EXPECT_THAT(err, testing::ContainsRegex("blew up at .*step [0-9]+"));
  EXPECT_EQ(results()["passed"], false);
}

TEST_F(Program, VerifyGivesTheSameRunsSideBySide) {
  const auto runs_with = [&](const std::string& options) {
    setenv("OMP_NUM_THREADS", "3", 1);
    sphbench(
        "verify --only scenes --scene martin-moyce,heat-bar --solver wcsph,iisph,dfsph "
        "--particles 128 --out @o " +
        options);
    unsetenv("OMP_NUM_THREADS");
    return results()["runs"];
  };
  const json together = runs_with("");
  const json in_turn = runs_with("--threads 2");
  ASSERT_EQ(together.size(), 4) << err;
  for (std::size_t k = 0; k < together.size(); ++k) {
    EXPECT_EQ(together[k]["threads"], 1);
    EXPECT_EQ(in_turn[k]["threads"], 2);
    for (const char* key : {"scene", "solver", "state_hash", "checks"})
      EXPECT_EQ(together[k].at(key), in_turn[k].at(key));
  }
}

TEST_F(Program, VerifyCanBeNarrowed) {
  ASSERT_EQ(sphbench("verify --scene breaking-dam --solver iisph,dfsph --backend auto --particles "
                     "800 --threads 1 --out @o"),
            0)
      << err;
  EXPECT_THAT(out, testing::ContainsRegex("breaking-dam +ok +ok\n"));
  EXPECT_THAT(out, HasSubstr("is fastest at equal error"));
  EXPECT_THAT(out, HasSubstr("Time of a step"));
  EXPECT_THAT(out, testing::Not(HasSubstr("front-agreement")));
  EXPECT_THAT(out, HasSubstr("PASSED"));
  ASSERT_EQ(sphbench("report @o --verbose --out @o"), 0);
  EXPECT_THAT(out, HasSubstr("front-agreement"));
  EXPECT_EQ(sphbench("verify --verbose --quiet --out @o"), 2);
  EXPECT_EQ(results()["runs"].size(), 2);
  EXPECT_EQ(results()["equivalence"].size(), 1);
  EXPECT_FALSE(results()["timings"].empty());
}

TEST_F(Program, BenchTakesGoogleBenchmarksFlags) {
  ASSERT_EQ(sphbench("bench --particles 500 --backend auto --out @o --benchmark_format=json "
                     "--benchmark_filter=pass/density/ --benchmark_min_time=0.001"),
            0);
  const json timed = json::parse(out)["benchmarks"];
  ASSERT_EQ(timed.size(), 1);
  EXPECT_GT(timed[0]["pairs_per_second"], 0);
  EXPECT_EQ(timed[0].contains("of_stream_limit"), results()["timings"][0]["backend"] != "scalar");
}

TEST_F(Program, EvalKeepsTheOrderAndGivesTheKnownValues) {
  write("in.csv", "id,x,y,z,pressure\n9,0.05,0,0,1000\n4,1e6,0,0,0\n2,0,0,0,1000\n");
  ASSERT_EQ(sphbench("eval @in.csv --radius 0.025 --out @new/out.csv"), 0) << err;
  std::istringstream lines(read("new/out.csv"));
  std::string line;
  std::getline(lines, line);
  EXPECT_EQ(line, "id,x,y,z,neighbours,density,pressure_ax,pressure_ay,pressure_az");
  // m W(0) = 1000 / pi, m W(d) is a quarter of that, and m W'(d) = -15000 / pi.
  const double alone = 1000 / M_PI;
  const double push = 2 * 1000 / std::pow(1.25 * alone, 2) * 15 * alone;
  for (const auto& [id, neighbours, density, ax] : std::vector<std::array<double, 4>>{
           {9, 1, 1.25 * alone, push}, {4, 0, alone, 0}, {2, 1, 1.25 * alone, -push}}) {
    std::getline(lines, line);
    const json row = json::parse('[' + line + ']');
    EXPECT_EQ(row[0], id);
    EXPECT_EQ(row[4], neighbours);
    EXPECT_NEAR(row[5].get<double>(), density, 1e-9);
    EXPECT_NEAR(row[6].get<double>(), ax, 1e-9);
  }
}

TEST_F(Program, EvalNamesTheBadRowAndKeepsTheEarlierOutput) {
  write("out.csv", "earlier");
  for (const std::string bad : {"nan", "inf", "1e30"}) {
    write("in.csv", "x,y,z\n0,0,0\n0," + bad + ",0\n");
    EXPECT_EQ(sphbench("eval @in.csv --radius 0.025 --backend auto --out @out.csv"), 2);
    EXPECT_THAT(err, HasSubstr("in.csv, line 3 (row 2)"));
  }
  EXPECT_EQ(read("out.csv"), "earlier");
  EXPECT_EQ(sphbench("eval @in.csv --radius 0.025 --out @in.csv"), 2);
  write("flat.csv", "x,y\n0,0\n");
  EXPECT_EQ(sphbench("eval @flat.csv --radius 0.025 --out @out.csv"), 2);
  EXPECT_THAT(err, HasSubstr("--dim 2"));
  EXPECT_EQ(sphbench("eval @flat.csv --radius 0.025 --dim 2 --out @out.csv"), 0);
}

TEST_F(Program, EvalTakesFlatParticlesInAnyAxisPlane) {
  const auto accelerations = [&](const std::string& columns) {
    write("in.txt", "7 0 0 100\n7 0.03 0.04 100\n");
    EXPECT_EQ(sphbench("eval @in.txt --radius 0.025 --dim 2 --out @out.csv --columns " + columns),
              0)
        << err;
    const std::string text = read("out.csv");
    const json row = json::parse('[' + text.substr(text.find("\n1,")) + ']');
    return std::vector<double>(row.begin() + 6, row.end());
  };
  const std::vector<double> a = accelerations("z,x,y,pressure");
  EXPECT_NEAR(a[0] / a[1], 0.75, 1e-12);
  EXPECT_THAT(accelerations("y,z,x,pressure"), testing::ElementsAre(a[1], 0, a[0]));
  EXPECT_THAT(accelerations("x,y,z,pressure"), testing::ElementsAre(0, a[0], a[1]));
}

class PeerCommand : public Program {
 protected:
  int compare_with(const std::string& script) {
    fs::permissions(write("peer", "#!/bin/sh\n" + script), fs::perms::owner_all);
    return sphbench("peer @peer " SPHBENCH_SOURCE
                    "/examples/dam.json --time 0.1 --threads 1 --out @o");
  }

  /// Acts like SPHSimulator: prints its log, and leaves a frame with this density.
  std::string stand_in(const std::string& density) {
    const std::string frame =
        "# vtk DataFile Version 4.1\n\nASCII\nPOINTS 1 float 0 0 0\nPOINT_DATA 1\n"
        "FIELD FieldData 1\ndensity 1 1 float\n" +
        density;
    return "mkdir \"$5/vtk\" && cp '" + write("frame", frame) + "' \"$5/vtk/1.vtk\"\n" +
           "grep -q '\"stopAt\":0.1' \"$6\" && [ $OMP_NUM_THREADS = 1 ] || exit 1\n"
           "echo 'Number of fluid particles: 3249'; echo 'Average time: SimStep: 250 ms'\n"
           "echo 'Average number: Time step size: 0.002'; echo 'Average number: IISPH - "
           "iterations: 7.5'\n"
           "echo 'Total number: IISPH - iterations: 375'\n";
  }
};

TEST_F(PeerCommand, ReadsThePeersFiguresAndMatchesItsAccuracy) {
  ASSERT_EQ(compare_with(stand_in("1001")), 0) << err;
  const json runs = results()["runs"];
  ASSERT_EQ(runs.size(), 4);
  EXPECT_EQ(runs[0]["seconds"]["total"], 12.5);
  EXPECT_EQ(runs[0]["iterations_mean"], 7.5);
  EXPECT_NEAR(runs[0]["density_error"]["mean"].get<double>(), 0.001, 1e-9);
  EXPECT_EQ(runs[2]["eta"], runs[0]["density_error"]["mean"]);
  EXPECT_THAT(out, HasSubstr("against peer"));
}

TEST_F(PeerCommand, FailsWhenThePeerIsMoreAccurateOrBreaks) {
  EXPECT_EQ(compare_with(stand_in("1000.0001")), 1);
  EXPECT_THAT(err, HasSubstr("compression-over-peer"));
  EXPECT_EQ(compare_with("echo no licence; exit 3\n"), 4);
  EXPECT_THAT(err, HasSubstr("no licence"));
}

TEST_F(Program, RunSaysWhichChecksItLeavesToVerify) {
  for (const std::string scene : {"sphere-surface", "elliptical-drop"}) {
    sphbench("run " + scene + " --particles 200 --steps 1 --no-frames --check --out @o");
    EXPECT_THAT(err, HasSubstr("only `verify` applies")) << scene;
  }
}

TEST_F(Program, ValidatePrintsTheWarningsOfItsScene) {
  write("s.json", R"({"Configuration": {"particleRadius": 0.1, "unheardOf": 1},
                     "FluidBlocks": [{"start": [0, 0, 0], "end": [1, 1, 1]}]})");
  write("p.csv", "x,y,z,neighbours\n0,0,0,0\n");
  sphbench("validate @p.csv --scene @s.json --out @o");
  EXPECT_THAT(err, HasSubstr("unheardOf"));
}

}  // namespace
}  // namespace sphbench::test
