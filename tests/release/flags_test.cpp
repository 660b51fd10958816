// Scripts written for the release keep working: flags.txt holds its command lines.

#include <gmock/gmock.h>

#include "tests/support/program.hpp"

namespace sphbench::test {
namespace {

std::vector<std::string> split_at(char separator, const std::string& text) {
  std::vector<std::string> parts;
  std::istringstream stream(text);
  for (std::string part; std::getline(stream, part, separator);) {
    if (!part.empty()) parts.push_back(part);
  }
  return parts;
}

/// The line once for each choice of its longest a|b|c.
std::vector<std::string> with_each_choice(const std::string& line) {
  std::vector<std::string> lines;
  for (std::size_t turn = 0, turns = 1; turn < turns; ++turn) {
    std::string& chosen = lines.emplace_back();
    for (const std::string& word : split_at(' ', line)) {
      const std::vector<std::string> choices = split_at('|', word);
      turns = std::max(turns, choices.size());
      chosen += choices[turn % choices.size()] + ' ';
    }
  }
  return lines;
}

std::vector<std::string> released_command_lines() {
  std::vector<std::string> lines;
  std::vector<std::string> beginnings;
  bool completed = false;
  for (const std::string& line :
       split_at('\n', read_text(SPHBENCH_SOURCE "/tests/release/flags.txt", 1 << 20))) {
    if (line[0] == '#') continue;
    if (line[0] == '$') {
      if (std::exchange(completed, false)) beginnings.clear();
      beginnings.push_back(line.substr(1));
      continue;
    }
    completed = true;
    for (const std::string& beginning : beginnings) {
      for (const std::string& whole : with_each_choice(beginning + line)) lines.push_back(whole);
    }
  }
  return lines;
}

class ReleasedFlags : public Program {
 protected:
  void SetUp() override {
    namespace fs = std::filesystem;
    const fs::path source = SPHBENCH_SOURCE;
    fs::create_directory(path("frames"));
    for (const char* frame : {"frames/frame_000000000.vtk", "frames/frame_000000002.vtk"})
      fs::copy(source / "tests/fixtures/frame-1.vtk", path(frame));
    fs::copy(source / "tests/fixtures/results-1/verify.json", path("before.json"));
    write("taken", "");
    write("walls.csv", "x,y,z\n0,-0.5,0\n0.8,-0.5,0\n");
    write("record.csv", "t,P1\n0,0\n1,1000\n");
    // With as many particles as the frames.
    write("two-fluids.json", R"({"sphbench_scene": 1, "dim": 2, "spacing": 1,
        "materials": {"oil": {"density": 800}, "water": {}}, "cases": [{"name": "only"}],
        "fluid": [{"block": {"low": [0, 0], "high": [2, 3]}, "material": "oil"}]})");
    write("peer.json", R"({"Configuration": {"particleRadius": 0.1},
                           "FluidBlocks": [{"start": [0, 0, 0], "end": [1, 1, 1]}]})");
  }

  /// Whatever the verdict, so long as it is not bad usage or a crash.
  bool is_accepted(const std::string& line) {
    const int code = sphbench(line);
    if (code != 2) return code == 0 || code == 1 || code == 3;
    return err.find(path("taken") + " as a folder") != std::string::npos ||
           err.find("this processor cannot run the back end") != std::string::npos;
  }
};

TEST_F(ReleasedFlags, AreAllAcceptedWithEveryChoice) {
  const std::vector<std::string> lines = released_command_lines();
  ASSERT_GT(lines.size(), 100);
  for (const std::string& line : lines) EXPECT_TRUE(is_accepted(line)) << line << '\n' << err;
}

TEST_F(ReleasedFlags, AFlagOrAChoiceThatIsGoneWouldShow) {
  for (const char* line :
       {"run breaking-dam --out @taken --gone", "run breaking-dam --out @taken --walls gone",
        "sweep breaking-dam --out @taken --solver wcsph --eos gone", "run gone --out @taken",
        "verify --out @taken --backend gone", "gone --help"})
    EXPECT_FALSE(is_accepted(line)) << line;
}

}  // namespace
}  // namespace sphbench::test
