// What every command that reads particles does with series, flat data and map coordinates.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "io/particles/particle_table.hpp"
#include "kernels/base/random.hpp"
#include "tests/support/program.hpp"

namespace sphbench::test {
namespace {

using testing::HasSubstr;

const Vec3d on_the_map{500'000, 5'400'000, 120};

/// Particles 0.05 m apart, and up to `disorder` off their places.
std::vector<Vec3d> block_of(const Vec3<int>& counts, double disorder = 0) {
  Random random(1);
  const auto off = [&] { return disorder * (static_cast<double>(random.below(2001)) / 1000 - 1); };
  std::vector<Vec3d> points(static_cast<std::size_t>(counts.x * counts.y * counts.z));
  int k = 0;
  for (Vec3d& x : points) {
    const Vec3<int> place{k % counts.x, k / counts.x % counts.y, k / counts.x / counts.y};
    x = 0.05 * place.as<double>() + Vec3d{off(), off(), off()};
    ++k;
  }
  return points;
}

std::string rows_of(const std::vector<Vec3d>& points, const Vec3d& shift = {}) {
  std::string text;
  for (const Vec3d& x : points) {
    text += fmt::format("{} {} {}\n", x.x + shift.x, x.y + shift.y, x.z + shift.z);
  }
  return text;
}

class ParticleCommands : public Program {
 protected:
  void write_points(const std::string& name, const std::vector<Vec3d>& points,
                    const Vec3d& shift = {}) {
    write(name, "x y z\n" + rows_of(points, shift));
  }
  int eval(const std::string& line) { return sphbench("eval --radius 0.025 --out @e.csv " + line); }
  int surface(const std::string& line) {
    return sphbench(
        "surface --radius 0.025 --out @o --width 48 --height 48 --refine 0 --threads 1 " + line);
  }
  ParticleTable table(const std::string& name = "e.csv") const {
    return read_particles(path(name), Columns::all());
  }
  Field<double> densities() const { return table().vectors(Quantity::density, 1).x; }
  /// Two frames each of a wall and of a fluid, which ends `drift` along x.
  void write_run(const std::string& name, double drift) {
    std::string text = "VARIABLES = x y z\n";
    for (const int k : {0, 1}) {
      text += fmt::format("ZONE T=wall SOLUTIONTIME={0}\n{1}ZONE T=fluid SOLUTIONTIME={0}\n{2}", k,
                          rows_of(block_of({2, 2, 2}), {0, -1, 0}),
                          rows_of(block_of({3, 3, 3}), {k * drift, 0, 0}));
    }
    write(name, text);
  }
};

TEST_F(ParticleCommands, EachChoosesAFrameAndASet) {
  write_run("a.dat", 1);
  write_run("b.dat", 2);
  ASSERT_EQ(eval("@a.dat"), 0) << err;
  EXPECT_THAT(err, HasSubstr("taking 'fluid'. --set"));
  EXPECT_THAT(err, HasSubstr("taking the last, frame 1"));
  EXPECT_EQ(table().position().x[0], 1);
  ASSERT_EQ(eval("@a.dat --frame first --set wall"), 0) << err;
  EXPECT_THAT(err, testing::StartsWith("Wrote 8 particles of"));
  EXPECT_EQ(eval("@a.dat --frame one"), 2);

  ASSERT_EQ(surface("@a.dat"), 0) << err;
  EXPECT_NEAR(table("o/surfaces/points_000001.ply").position().x[0], 1.05, 0.06);
  ASSERT_EQ(surface("@a.dat --frame 0"), 0) << err;
  EXPECT_NEAR(table("o/points.ply").position().x[0], 0.05, 0.06);

  EXPECT_EQ(sphbench("compare @a.dat @b.dat --out @o"), 1);
  EXPECT_THAT(err, HasSubstr("first diverge in frame 1 (t = 1 s)"));
  EXPECT_EQ(results()["comparisons"].size(), 2);
  EXPECT_EQ(sphbench("compare @a.dat @b.dat --out @o --set wall"), 0) << err;
  EXPECT_EQ(sphbench("compare @a.dat @b.dat --out @o --frame 0"), 0) << err;
  EXPECT_EQ(sphbench("compare @a.dat @a.dat --out @o --frame 0,1"), 1);
  EXPECT_EQ(sphbench("compare @a.dat @e.csv --out @o --frame 0 --set wall"), 0) << err;
}

TEST_F(ParticleCommands, ValidateTakesItsWallsFromAnotherSet) {
  const std::vector<Vec3d> points = block_of({6, 6, 6}, 0.01);
  write_points("all.txt", points);
  ASSERT_EQ(eval("@all.txt"), 0) << err;
  const Field<double> density = densities();
  std::string text = "VARIABLES = x y z rho\nZONE T=floor\n";
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (i == 36) text += "ZONE T=water\n";
    text += fmt::format("{} {} {} {}\n", points[i].x, points[i].y, points[i].z, density[i]);
  }
  write("run.dat", text);
  const std::string line = "validate @run.dat --radius 0.025 --threads 1 --out @o --set water";
  EXPECT_EQ(sphbench(line), 1);
  EXPECT_EQ(sphbench(line + " --boundary-set floor"), 0) << err;
  EXPECT_THAT(out, HasSubstr("--set=water --boundary-set=floor"));
}

TEST_F(ParticleCommands, ValidateTakesTwoFramesOfOneFile) {
  std::string text = "VARIABLES = x y z u v w rho\n";
  for (const int count : {2, 3, 3}) {
    text += "ZONE\n";
    for (const Vec3d& x : block_of({count, 3, 3}, 0.01)) {
      text += fmt::format("{} {} {} 0 0 0 1000\n", x.x, x.y, x.z);
    }
  }
  write("run.dat", text);
  const std::string line = "validate @run.dat @run.dat --threads 1 --dt 0.01 --out @o";
  EXPECT_EQ(sphbench(line), 3) << err;
  EXPECT_THAT(err, HasSubstr("taking the last two"));
  EXPECT_EQ(sphbench(line + " --frame last"), 2);
  EXPECT_THAT(err, HasSubstr("no frame 3"));
}

TEST_F(ParticleCommands, OurOwnListOfFramesIsASeries) {
  ASSERT_EQ(
      sphbench("run breaking-dam --particles 100 --steps 2 --frames-every 1 --threads 1 --out @r"),
      0);
  ASSERT_EQ(eval("@r/frames.vtk.series --frame 1"), 0) << err;
  EXPECT_THAT(err, HasSubstr("frame_000000001.vtk"));
  EXPECT_EQ(sphbench("compare @r/frames.vtk.series @r --out @o"), 0) << err;
}

TEST_F(ParticleCommands, TwoSeriesInAFolderAreNotJoined) {
  std::filesystem::create_directory(path("in"));
  write("in/fluid_0.csv", "x,y,z\n");
  for (const char* name : {"fluid_1", "wall_0", "wall_1"}) {
    write_points(fmt::format("in/{}.csv", name), block_of({2, 2, 2}));
  }
  ASSERT_EQ(surface("@in"), 0) << err;
  EXPECT_THAT(err, HasSubstr("('fluid', 'wall'); taking 'fluid'"));
  EXPECT_THAT(err, HasSubstr("no particles in 1 of its frames"));
  EXPECT_TRUE(std::filesystem::exists(path("o/surfaces/mesh_000001.ply")));
  EXPECT_FALSE(std::filesystem::exists(path("o/surfaces/mesh_000002.ply")));
}

TEST_F(ParticleCommands, AHeaderAloneIsBadInputOrAFailedPort) {
  write("h.csv", "x,y,z,density\n");
  EXPECT_EQ(eval("@h.csv"), 2);
  EXPECT_THAT(err, HasSubstr("h.csv: it holds no particles"));
  EXPECT_EQ(surface("@h.csv"), 2);
  EXPECT_EQ(sphbench("compare @h.csv @h.csv --out @o"), 1);
  EXPECT_THAT(err, HasSubstr("h.csv has 0 particles"));
}

TEST_F(ParticleCommands, FlatDataInAnyPlaneIsNoticed) {
  std::string picture;
  for (const Vec3<int>& counts : {Vec3<int>{5, 9, 1}, {5, 1, 9}, {1, 5, 9}}) {
    write_points("flat.txt", block_of(counts, counts.y == 1 ? 1e-17 : 0));
    ASSERT_EQ(eval("@flat.txt"), 0);
    EXPECT_THAT(err, HasSubstr("give --dim 2"));
    ASSERT_EQ(surface("@flat.txt"), 0);
    EXPECT_THAT(err, HasSubstr("give --dim 2"));
    ASSERT_EQ(eval("@flat.txt --dim 2 --quiet"), 0);
    EXPECT_EQ(err, "");
    EXPECT_NEAR(densities()[22], 1001, 1);
    if (counts.y == 1) {
      EXPECT_EQ(sphbench("validate @e.csv --radius 0.025 --threads 1 --out @o"), 1);
      EXPECT_THAT(err, HasSubstr("give --dim 2"));
      EXPECT_EQ(sphbench("validate @e.csv --radius 0.025 --dim 2 --threads 1 --out @o"), 0) << err;
    }
    ASSERT_EQ(surface("@flat.txt --dim 2"), 0) << err;
    if (picture.empty()) picture = read("o/surface.png");
    EXPECT_TRUE(read("o/surface.png") == picture);
  }
  EXPECT_EQ(surface("@flat.txt --dim 2 --up x"), 2);
}

TEST_F(ParticleCommands, UpTurnsThePictureAndNotTheMesh) {
  write_points("tall-z.txt", block_of({3, 3, 9}));
  ASSERT_EQ(surface("@tall-z.txt"), 0) << err;
  const std::string lying = read("o/surface.png");
  const VectorField<double> mesh = table("o/mesh.ply").position();
  ASSERT_EQ(surface("@tall-z.txt --up z"), 0) << err;
  const std::string standing = read("o/surface.png");
  EXPECT_FALSE(standing == lying);
  EXPECT_EQ(table("o/mesh.ply").position().z, mesh.z);
  EXPECT_EQ(table("o/mesh.ply").position().y, mesh.y);
  EXPECT_EQ(surface("@tall-z.txt --up w"), 2);
}

TEST_F(ParticleCommands, ALatticeOnTheMapKeepsItsNeighbourCounts) {
  std::vector<Field<double>> counts;
  for (const Vec3d& shift : {Vec3d{}, on_the_map}) {
    std::string text = "x y z\n";
    for (const Vec3d& x : block_of({5, 5, 5})) {
      text += fmt::format("{:.2f} {:.2f} {:.2f}\n", x.x + shift.x, x.y + shift.y, x.z + shift.z);
    }
    write("lattice.txt", text);
    ASSERT_EQ(eval("@lattice.txt"), 0) << err;
    counts.push_back(table().vectors(Quantity::neighbours, 1).x);
  }
  EXPECT_EQ(counts[0], counts[1]);
}

TEST_F(ParticleCommands, MapCoordinatesGiveWhatTheOriginGives) {
  std::vector<Vec3d> points = block_of({6, 6, 6}, 0.01);
  write_points("near.txt", points);
  write_points("far.txt", points, on_the_map);
  ASSERT_EQ(eval("@near.txt"), 0);
  const Field<double> expected = densities();
  ASSERT_EQ(eval("@far.txt --backend scalar"), 0) << err;
  EXPECT_THAT(densities(), testing::Pointwise(testing::DoubleNear(0.01), expected));
  EXPECT_EQ(table().position()[7], points[7] + on_the_map);

  ASSERT_EQ(surface("@near.txt"), 0) << err;
  const double volume = results()["runs"][0]["measurements"]["enclosed-volume"];
  const Vec3d vertex = table("o/mesh.ply").position()[0];
  ASSERT_EQ(surface("@far.txt"), 0) << err;
  EXPECT_NEAR(results()["runs"][0]["measurements"]["enclosed-volume"], volume, 1e-5 * volume);
  const VectorField<double> mesh = table("o/mesh.ply").position();
  double nearest = 1;
  for (std::size_t i = 0; i < mesh.size(); ++i) {
    nearest = std::min(nearest, length(mesh[i] - on_the_map - vertex));
  }
  EXPECT_LT(nearest, 1e-6);

  for (const double fault : {1.0, 1.01}) {
    std::string text = "x y z density\n";
    for (std::size_t i = 0; i < points.size(); ++i) {
      const Vec3d x = points[i] + on_the_map;
      text +=
          fmt::format("{} {} {} {:.7g}\n", x.x, x.y, x.z, expected[i] * (i % 2 == 0 ? fault : 1));
    }
    write("port.txt", text);
    EXPECT_EQ(sphbench("validate @port.txt --radius 0.025 --threads 1 --out @o"),
              fault == 1 ? 0 : 1)
        << out;
  }

  points[7].x += 1e-4;
  write_points("moved.txt", points, on_the_map);
  EXPECT_EQ(sphbench("compare @far.txt @moved.txt --out @o"), 1);
  EXPECT_EQ(sphbench("compare @far.txt @far.txt --match nearest --radius 0.001 --out @o"), 0)
      << err;
}

}  // namespace
}  // namespace sphbench::test
