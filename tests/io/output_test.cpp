#include <filesystem>

#include "io/frames/frames.hpp"

#include "tests/support/errors.hpp"
#include "tests/support/files.hpp"

namespace sphbench::test {
namespace {

namespace fs = std::filesystem;
using namespace std::string_literals;
using Output = WithFolder;

std::vector<std::string> names_in(const fs::path& folder) {
  std::vector<std::string> names;
  for (const auto& entry : fs::directory_iterator(folder)) names.push_back(entry.path().filename());
  std::sort(names.begin(), names.end());
  return names;
}

Particles one_particle() {
  Particles particles;
  particles.position.push_back({1, 2, -2});
  particles.velocity.push_back({0, 0, 0.5});
  particles.density = {1000};
  particles.pressure = {4};
  return particles;
}

TEST_F(Output, AnUnfinishedWriteLeavesTheEarlierFileWhole) {
  write("result", "earlier");
  OutputFile(path("result")).write("half of the la");
  EXPECT_EQ(read("result"), "earlier");
  EXPECT_THAT(names_in(path("")), testing::ElementsAre("result"));
}

TEST_F(Output, AFullDiskIsAnErrorThatNamesThePath) {
  EXPECT_THAT(error_of<std::system_error>([] { write_file("/dev/full", "text"); }),
              HasSubstr("cannot write /dev/full: No space left"));
}

TEST_F(Output, AFileWhereTheFolderShouldBeIsBadInput) {
  EXPECT_THAT(error_of([&] { prepare_folder(write("taken", "")); }),
              HasSubstr("a file is in the way"));
}

TEST_F(Output, FramesSortByTimeAndReplaceOnlyEarlierFrames) {
  FrameWriter(path(""), FrameFormat::vtk, false).write(one_particle(), 77);
  write("frames/frame_notes.csv", "mine");
  FrameWriter frames(path(""), FrameFormat::csv, false);
  for (const std::size_t step : {0U, 9U, 10U}) frames.write(one_particle(), step);
  EXPECT_THAT(names_in(path("frames")),
              testing::ElementsAre("frame_000000000.csv", "frame_000000009.csv",
                                   "frame_000000010.csv", "frame_notes.csv"));
  EXPECT_EQ(read("frames/frame_000000009.csv"),
            "id,x,y,z,vx,vy,vz,density,pressure\n0,1,2,-2,0,0,0.5,1000,4\n");
}

TEST_F(Output, VtkIsBigEndianLegacyWithATimeSeries) {
  FrameWriter frames(path(""), FrameFormat::vtk, false);
  Particles particle = one_particle();
  particle.time = 0.25;
  frames.write(particle, 3);
  frames.finish();
  const std::string vtk = read("frames/frame_000000003.vtk");
  EXPECT_TRUE(vtk.starts_with("# vtk DataFile Version 3.0\n"));
  EXPECT_THAT(
      vtk, HasSubstr(
               "POINTS 1 float\n\x3F\x80\0\0\x40\0\0\0\xC0\0\0\0\nCELLS 1 2\n\0\0\0\1\0\0\0\0\n"s));
  EXPECT_THAT(vtk, HasSubstr("pressure 1 1 float\n\x40\x80\0\0\n"s));
  EXPECT_THAT(read("frames.vtk.series"),
              HasSubstr(R"("frames/frame_000000003.vtk", "time": 0.25)"));
}

}  // namespace
}  // namespace sphbench::test
