// `sphbench surface`, and the files that it writes.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "io/frames/png.hpp"
#include "io/meshes/mesh.hpp"
#include "io/particles/particle_table.hpp"
#include "surface/samples.hpp"
#include "tests/support/program.hpp"

namespace sphbench::test {
namespace {

namespace fs = std::filesystem;

using testing::HasSubstr;

std::string csv_of(const VectorField<double>& position) {
  std::string text = "x,y,z\n";
  for (std::size_t i = 0; i < position.size(); ++i) {
    text += fmt::format("{},{},{}\n", position.x[i], position.y[i], position.z[i]);
  }
  return text;
}

class SurfaceCommand : public Program {
 protected:
  SurfaceCommand() { write("ball.csv", ball); }

  int extract(const std::string& line) {
    return sphbench("surface --out @o --radius 0.025 --width 64 --height 48 " + line);
  }
  double measured(const char* name) const { return results()["runs"][0]["measurements"][name]; }
  VectorField<double> positions_in(const std::string& name) const {
    return read_particles(path(name), Columns()).position();
  }

  const std::string ball = csv_of(surface::ball_of(300, Conventions::for_spacing(0.05), 0.1));
};

TEST_F(SurfaceCommand, WritesFilesThatOurReadersTake) {
  ASSERT_EQ(extract("@ball.csv --format obj"), 0) << err;
  EXPECT_THAT(out, HasSubstr("unpaired-edges"));
  for (const char* name : {"report.html", "summary.md", "junit.xml"}) {
    EXPECT_TRUE(fs::exists(path("o/") + name)) << name;
  }
  double volume = 0;
  for (const auto& [a, b, c] : read_obj(path("o/mesh.obj"))) volume += dot(a, cross(b, c)) / 6;
  EXPECT_NEAR(volume, measured("enclosed-volume"), 1e-9);
  EXPECT_THAT(read("o/mesh.obj"), testing::StartsWith("# sphbench mesh, format 1"));

  const VectorField<double> points = positions_in("o/points.ply");
  EXPECT_EQ(points.size(), measured("refined-points"));
  EXPECT_GT(points.size(), 20 * measured("surface-particles"));
  for (std::size_t i = 0; i < points.size(); ++i) ASSERT_NEAR(length(points[i]), 0.19, 0.05);
  // The signature, and the size in the first chunk.
  EXPECT_EQ(read("o/surface.png").substr(1, 3), "PNG");
  EXPECT_EQ(read("o/surface.png").substr(16, 8), std::string("\0\0\0\x40\0\0\0\x30", 8));
  EXPECT_THROW(encode_png(2, 2, {}), std::invalid_argument);
}

TEST_F(SurfaceCommand, MeshioReadsThePlyFiles) {
  const auto python = [&](const std::string& program) {
    return run_child({"/usr/bin/python3", "-c", program, path("o/")}, {}, path("log"), path("log"));
  };
  if (!fs::exists("/usr/lib/python3/dist-packages/meshio")) {
    GTEST_SKIP() << "python3-meshio is not installed";
  }
  ASSERT_EQ(extract("@ball.csv --quiet"), 0) << err;
  EXPECT_EQ(out + err, "");
  ASSERT_EQ(python("import meshio, numpy, sys\n"
                   "mesh, p = (meshio.read(sys.argv[1] + n) for n in ('mesh.ply', 'points.ply'))\n"
                   "normals = numpy.stack([p.point_data['n' + a] for a in 'xyz'], 1)\n"
                   "assert ((normals * p.points).sum(1) > 0).all()\n"
                   "print(numpy.linalg.det(mesh.points[mesh.cells_dict['triangle']]).sum() / 6)"),
            0)
      << read("log");
  EXPECT_NEAR(std::stod(read("log")), measured("enclosed-volume"), 1e-9);
}

TEST_F(SurfaceCommand, ThreadsChangeNothingAndAStrayParticleNotThePicture) {
  ASSERT_EQ(extract("@ball.csv --threads 1"), 0) << err;
  const std::string files = read("o/points.ply") + read("o/mesh.ply");
  const std::string picture = read("o/surface.png");
  ASSERT_EQ(extract("@ball.csv --threads 3"), 0) << err;
  EXPECT_TRUE(read("o/points.ply") + read("o/mesh.ply") == files);
  write("stray.csv", ball + "1e6,0,0\n");
  ASSERT_EQ(extract("@stray.csv"), 0) << err;
  EXPECT_EQ(measured("pieces"), 2);
  EXPECT_EQ(measured("isolated-particles"), 1);
  EXPECT_TRUE(read("o/surface.png") == picture);
}

TEST_F(SurfaceCommand, FramesRememberTheirSurfaceById) {
  fs::create_directories(path("o/surfaces"));
  write("o/surfaces/mesh_000007.ply", "earlier");
  write("o/surfaces/mesh_final.ply", "the user's");
  fs::create_directory(path("in"));
  // Particles 1 and 2 close up to between the thresholds, where 3 and 4 arrive from below.
  write("in/f9.csv", "id,x,y,z\n1,0,0,0\n2,0.04,0,0\n3,0,1,0\n4,0.01,1,0\n");
  write("in/f10.csv", "id,x,y,z\n3,0,1,0\n4,0.024,1,0\n1,0,0,0\n2,0.024,0,0\n");
  ASSERT_EQ(extract("@in --refine 0"), 0) << err;
  EXPECT_EQ(measured("kept-by-lower-threshold"), 2);
  EXPECT_THAT(positions_in("o/surfaces/points_000001.ply").y, testing::ElementsAre(0, 0));
  EXPECT_TRUE(fs::exists(path("o/surfaces/surface_000001.png")));
  EXPECT_FALSE(fs::exists(path("o/surfaces/mesh_000007.ply")));
  EXPECT_TRUE(fs::exists(path("o/surfaces/mesh_final.ply")));
  ASSERT_EQ(extract("@in --refine 0 --lower-threshold 0.13"), 0) << err;
  EXPECT_EQ(measured("surface-particles"), 0);
}

TEST_F(SurfaceCommand, TwoDimensionalParticlesStayInTheirPlane) {
  VectorField<double> disc = surface::ball_of(300, Conventions::for_spacing(0.05, 2));
  write("xy.csv", csv_of(disc));
  EXPECT_EQ(extract("@xy.csv --refine 0"), 0);
  EXPECT_THAT(err, HasSubstr("give --dim 2"));
  disc.z = disc.y;
  disc.y.assign(disc.size(), 7);
  write("xz.csv", csv_of(disc));
  ASSERT_EQ(extract("@xz.csv --dim 2"), 0) << err;
  EXPECT_NEAR(measured("enclosed-area"), 300 * 0.05 * 0.05, 0.02);
  EXPECT_THAT(positions_in("o/points.ply").y, testing::Each(7));
  EXPECT_THAT(positions_in("o/mesh.ply").y, testing::Each(testing::DoubleNear(7, 0.026)));
}

TEST_F(SurfaceCommand, TheUncorrectedFormPutsABlobBetweenTwoParticles) {
  write("two.csv", "x,y,z\n0,0,0\n0.15,0,0\n");
  ASSERT_EQ(extract("@two.csv --resolution 4"), 0) << err;
  EXPECT_EQ(measured("pieces"), 2);
  ASSERT_EQ(extract("@two.csv --resolution 4 --uncorrected"), 0) << err;
  EXPECT_EQ(measured("pieces"), 3);
}

TEST_F(SurfaceCommand, BadInputExitsWithTwoAndNamesItsCause) {
  write("empty.csv", "x,y,z\n");
  write("far.csv", "x,y,z\n0,0,0\n1e30,0,0\n");
  write("heap.csv", csv_of(VectorField<double>(100)));
  fs::create_directories(path("none"));
  fs::create_directories(path("o"));
  write("o/points.ply", ball);
  for (const auto& [line, message] : std::vector<std::pair<std::string, std::string>>{
           {"@ball.csv", "--radius is missing"},
           {"@ball.csv --radius 0.05", "should be near 0.02"},
           {"@ball.csv --radius 0.0001", "should be near 0.02"},
           {"@empty.csv --radius 1", "empty.csv"},
           {"@far.csv --radius 1", "far.csv, line 3"},
           {"@heap.csv --radius 1", "share their position"},
           {"@none --radius 1", "no particle files"},
           {"@o/points.ply --radius 1", "would replace the input"},
           {"@ball.csv --radius 1 --support 2", "--support must exceed"},
           {"@ball.csv --radius 1 --refine 7", "--refine"},
           {"@ball.csv --radius 1 --resolution 0", "--resolution"},
           {"@ball.csv --radius 1 --width 100k", "--width"},
           {"@ball.csv --radius 1 --format stl", "ply, obj"},
           {"@ball.csv --radius 1 --lower-threshold 0.5", "is above --threshold"}}) {
    EXPECT_EQ(sphbench("surface --out @o " + line), 2) << line;
    EXPECT_THAT(err, HasSubstr(message)) << line;
  }
}

TEST_F(SurfaceCommand, TheThesisTableHasItsThreeStates) {
  ASSERT_EQ(sphbench("reproduce solenthaler-table6.1 --particles 300 --time 0.05 --out @o"), 0);
  for (const char* words : {"initial block", "splashing", "equilibrium", "258 of 258"}) {
    EXPECT_THAT(out, HasSubstr(words));
  }
}

}  // namespace
}  // namespace sphbench::test
