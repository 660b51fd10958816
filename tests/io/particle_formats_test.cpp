#include <filesystem>
#include <map>

#include "io/frames/vtk.hpp"
#include "io/particles/particle_table.hpp"
#include "io/particles/zlib.hpp"
#include "io/system/child_process.hpp"
#include "kernels/base/random.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/files.hpp"

namespace sphbench::test {
namespace {

namespace fs = std::filesystem;
using namespace std::string_literals;
using ParticleFormats = WithFolder;

ParticleTable parse(const std::string& bytes, const std::vector<std::string>& given = {}) {
  return parse_particles(bytes, "in", Columns({Quantity::pressure, Quantity::density}, given));
}

/// Each holds the points (1, 2, -2) and (0, 0, 4), with pressures 2 and 1.
std::map<std::string, std::string> small_files() {
  const std::string one = "\x3F\x80\0\0"s, two = "\x40\0\0\0"s, minus_two = "\xC0\0\0\0"s;
  const std::string four = "\x40\x80\0\0"s, zero(4, '\0');
  const std::string first = one + two + minus_two, second = zero + zero + four;
  const auto size = [](char value) { return std::string(3, '\0') + value; };
  const std::string npy_header =
      "{'descr': [('r', '>f4', (3,)), ('p', '>f4')], 'fortran_order': False, 'shape': (2,), }\n";
  return {
      {"text vtk",
       "# vtk DataFile Version 4.2\r\ntitle\r\nascii\r\nDATASET POLYDATA\r\nFIELD f 1\r\nTIME 1 1 "
       "double\r\n0.5\r\n"
       "POINTS 2 float\r\n1 2 -2\r\n0 0 4\r\nMETADATA\r\nINFORMATION 0\r\n\r\nVERTICES 1 3\r\n2 0 "
       "1\r\n"
       "CELL_DATA 1\r\nSCALARS p float\r\nLOOKUP_TABLE default\r\n9\r\nPOINT_DATA 2\r\n"
       "NORMALS n float\r\n0 0 1 0 0 1\r\nSCALARS p float 1\r\nLOOKUP_TABLE default\r\n2 1\r\n"},
      {"binary vtk",
       "# vtk DataFile Version 3.0\n\nBINARY\nDATASET POLYDATA\nPOINTS 2 float\n" + first + second +
           "\nPOINT_DATA 2\nCOLOR_SCALARS c 1\n \n\nSCALARS p float\nLOOKUP_TABLE t\n" + two + one},
      {"appended vtp in two pieces",
       R"(<VTKFile type="PolyData" byte_order="BigEndian"><PolyData><Piece NumberOfPoints="1">
          <Points><DataArray type="Float32" NumberOfComponents="3" format="appended" offset="0"/></Points>
          <PointData><DataArray type="Int8" Name="p" format="binary">AAAAAQ== Ag==</DataArray></PointData>
          </Piece><Piece NumberOfPoints="1">
          <Points><DataArray type="Float32" NumberOfComponents="3" format="appended" offset="16"/></Points>
          <PointData><DataArray type="Int8" Name="p" format="binary">AAAAAQE=</DataArray></PointData>
          </Piece></PolyData><AppendedData encoding="raw"> _)" +
           size(12) + first + size(12) + second + "</AppendedData></VTKFile>"},
      {"ply",
       "ply\nformat binary_big_endian 1.0\ncomment made up\nelement face 1\nproperty list uchar "
       "uchar v\n"
       "element vertex 2\nproperty float x\nproperty float y\nproperty float z\nproperty float "
       "pressure\n"
       "end_header\n\2\0\1"s +
           first + two + second + one},
      {"npy", "\x93NUMPY\1\0"s + static_cast<char>(npy_header.size()) + '\0' + npy_header + first +
                  two + second + one},
      {"bgeo", "BgeoV" + size(5) + size(2) + zero + zero + zero + size(1) + zero + zero + zero +
                   "\0\1p\0\1"s + zero + zero + first + one + two + second + one + one},
  };
}

TEST_F(ParticleFormats, SmallFilesOfEachKindGiveTheSameParticles) {
  for (const auto& [kind, bytes] : small_files()) {
    SCOPED_TRACE(kind);
    const ParticleTable table = parse(bytes);
    ASSERT_EQ(table.size(), 2);
    EXPECT_EQ(table.position()[0], (Vec3d{1, 2, -2}));
    EXPECT_EQ(table.position()[1], (Vec3d{0, 0, 4}));
    EXPECT_THAT(table.values.of(Quantity::pressure), testing::Optional(testing::ElementsAre(2, 1)));
  }
}

TEST_F(ParticleFormats, LegacyVtkIsReadAsVtkReadsIt) {
  const std::string start = "# vtk DataFile Version 5.1\n\n";
  const std::string text = start + "ASCII DATASET POLYDATA POINTS 2 float 1 2 -2 0 0 4\n";
  const std::string binary = start + "BINARY\nDATASET POLYDATA\nPOINTS 2 char\n\1\2\xFE\0\0\4\n"s;
  const std::string data = "POINT_DATA 2\n", pressure = "p 1 2 char\n";
  const std::vector<std::string> files{
      text + data + "SCALARS p float LOOKUP_TABLE default 2 1",
      text + data + "SCALARS p float\n1\nLOOKUP_TABLE 7\n2 1",
      text + data + "SCALARS p%20[Pa] float\nLOOKUP_TABLE default\n2 1",
      text + "METADATA\nCOMPONENT_NAMES\n\nnorth\n\nINFORMATION 0\n\n" + data + "FIELD f 1 " +
          pressure + "2 1",
      text + data + "FIELD f 3\nlabel 1 2 string\n\na%20b\nwet 1 2 bit\n0 1\n" + pressure + "2 1",
      text + data + "FIELD f 2\nPoints 3 2 float 9 9 9 9 9 9\n" + pressure + "2 1",
      binary + data + "FIELD f 3\nlabel 1 2 string\n\xC1\n\x80\x40" + std::string(64, 'a') +
          "\nwet 5 2 bit\n\xFF\xC0\n" + pressure + "\2\1",
  };
  for (const std::string& bytes : files) {
    SCOPED_TRACE(bytes);
    const ParticleTable table = parse(bytes);
    EXPECT_EQ(table.position().z, (Field<double>{-2, 4}));
    EXPECT_THAT(table.values.of(Quantity::pressure), testing::Optional(testing::ElementsAre(2, 1)));
  }
  const auto error_with = [&](const std::string& field) {
    return error_of([&] { parse(text + data + field); });
  };
  EXPECT_THAT(error_with("FIELD f 2 p 1 2 int 2 1 p 1 2 int 3 4"),
              HasSubstr("in: two arrays are named 'p'"));
  EXPECT_THAT(error_with("FIELD f 1 p 1 2 string\na\nb\n"), HasSubstr("'string' is not a numeric"));
  EXPECT_THAT(error_with("FIELD f 1 s 1 99999999999 string\na\n"), HasSubstr("cut short"));
}

TEST_F(ParticleFormats, VtksCopiesOfAnotherPiecesPointsAreNoParticles) {
  const auto piece = [](const std::string& points, const std::string& point_data) {
    return R"(<Piece NumberOfPoints="2"><Points><DataArray type="Int8" NumberOfComponents="3" format="ascii">)" +
           points + "</DataArray></Points><PointData>" + point_data + "</PointData></Piece>";
  };
  const std::string ghosts =
      R"(<DataArray type="UInt8" Name="vtkGhostType" format="ascii">1 2</DataArray>)";
  EXPECT_EQ(parse(R"(<VTKFile type="PolyData"><PolyData>)" + piece("1 0 0 2 0 0", "") +
                  piece("2 0 0 3 0 0", ghosts) + piece("4 0 0 5 0 0", "") + "</PolyData></VTKFile>")
                .position()
                .x,
            (Field<double>{1, 2, 3, 4, 5}));
}

TEST_F(ParticleFormats, TextFormatsSurviveAnEditor) {
  EXPECT_EQ(parse("ply \rformat ascii 1.0 \relement vertex 1\rproperty float x\rproperty float "
                  "y\rend_header\r1 2")
                .size(),
            1);
  EXPECT_EQ(parse("\xEF\xBB\xBF" + small_files().at("text vtk")).size(), 2);
}

TEST_F(ParticleFormats, AFileCutAnywhereIsRefusedOrStillWhole) {
  for (const auto& [kind, bytes] : small_files()) {
    for (std::size_t length = 0; length < bytes.size(); ++length) {
      try {
        EXPECT_EQ(parse(bytes.substr(0, length)).position().z, (Field<double>{-2, 4}))
            << kind << length;
      } catch (const InputError& error) {
        EXPECT_THAT(error.what(), testing::StartsWith("in"));
      }
    }
  }
}

TEST_F(ParticleFormats, DamageGivesAMessageOrAConsistentTable) {
  Random random(1);
  for (const auto& [kind, bytes] : small_files()) {
    for (int trial = 0; trial < 2000; ++trial) {
      std::string damaged = bytes;
      for (int hit = 0; hit <= trial % 3; ++hit) {
        const std::size_t at = random.below(damaged.size());
        if (trial % 2 == 0) {
          damaged[at] = static_cast<char>(random.below(256));
        } else {
          damaged.insert(at, random.below(20), '9');
        }
      }
      try {
        const ParticleTable table = parse(damaged);
        ASSERT_EQ(table.position().z.size(), table.size()) << kind;
      } catch (const InputError& error) {
        ASSERT_THAT(error.what(), testing::StartsWith("in")) << kind;
      }
    }
  }
}

TEST_F(ParticleFormats, AHeaderThatClaimsTooMuchIsRefusedByPlace) {
  const std::string vtk = "# vtk DataFile Version 3.0\n\n";
  for (const auto& [bytes, message] : std::vector<std::pair<std::string, std::string>>{
           {vtk + "ASCII\nPOINTS 9999999999999 float\n1 2 3", "in, line 4: the file is cut short"},
           {vtk + "BINARY\nPOINTS 6148914691236517206 float\n", "the file is cut short"},
           {vtk + "ASCII\nPOINTS 1 float\n1 x 3", "in, line 5: expected a number, not 'x'"},
           {vtk + "ASCII\nPOINTS 1 float\n1 nan 3", "in, row 1: y is nan"},
           {"ply\nformat ascii 1.0\nelement vertex 9999999999999\nproperty float "
            "x\nend_header\n1\n",
            "cut short"},
           {R"(<VTKFile type="PUnstructuredGrid"></VTKFile>)", "give a .vtu or .vtp piece"},
           {"\x1F\x8B\x08 damaged", "damaged or cut short"},
           {"\x7FNSJb", "only classic Bgeo"},
       }) {
    EXPECT_THAT(error_of([text = bytes] { parse(text); }), HasSubstr(message));
  }
}

TEST_F(ParticleFormats, CompressedDataStopsAtItsLimit) {
  run_child({"gzip", "-c", write("zeros", std::string(1 << 20, '0'))}, {}, path("zeros.gz"),
            path("log"));
  EXPECT_EQ(gunzip(read("zeros.gz") + read("zeros.gz"), 2 << 20, "in").size(), 2 << 20);
  EXPECT_THAT(error_of([&] { gunzip(read("zeros.gz"), 1000, "in"); }),
              HasSubstr("expands past 1000"));
}

TEST_F(ParticleFormats, LargeCompressedDataComesOutWhole) {
  ASSERT_EQ(run_child({"sh", "-c", "(head -c 8M /dev/zero; echo end) | gzip -1"}, {}, path("part"),
                      path("err")),
            0);
  std::string members;
  for (int k = 0; k < 17; ++k) members += read("part");
  const std::string bytes = gunzip(members, 1 << 30, "in");
  EXPECT_EQ(bytes.size(), 17 * ((std::size_t{8} << 20) + 4));
  EXPECT_TRUE(bytes.ends_with("end\n"));
}

TEST_F(ParticleFormats, MeshioReadsOursAndWeReadWhatItAndNumpyWrite) {
  // Debian's interpreter, which is the one that sees Debian's packages.
  const std::string python = "/usr/bin/python3";
  if (!fs::exists(python) ||
      run_child({python, "-c", "import meshio"}, {}, path("log"), path("log")) != 0) {
    GTEST_SKIP() << "python3-meshio is not installed";
  }
  Particles particle;
  particle.position.push_back({1, 2, -2});
  particle.velocity.push_back({0, 0, 0.5});
  particle.density = particle.pressure = {1000};
  write_vtk(path("ours.vtk"), particle, false);
  EXPECT_EQ(parse(read("ours.vtk")).values.of(Quantity::density), particle.density);

  fs::create_directory(path("samples"));
  ASSERT_EQ(run_child({python, SPHBENCH_SOURCE "/tests/io/write_samples.py", path("samples"),
                       path("ours.vtk")},
                      {}, path("log"), path("log")),
            0)
      << read("log");
  int files = 0;
  for (const fs::directory_entry& file : fs::directory_iterator(path("samples"))) {
    const std::string name = file.path().filename();
    SCOPED_TRACE(name);
    std::vector<std::string> order;
    if (name.starts_with("unlabelled")) order = {"x", "y", "z", "id", "pressure"};
    const ParticleTable table = parse(read("samples/" + name), order);
    ASSERT_EQ(table.size(), 3000);
    EXPECT_EQ(table.position()[2999], (Vec3d{374.875, -749.75, 3}));
    EXPECT_EQ(table.id[2999], -2994);
    EXPECT_EQ(table.values.of(Quantity::pressure).value().at(2999), 5998);
    ++files;
  }
  EXPECT_EQ(files, 16);
}

TEST(SampleFiles, FromOtherToolsReadWithTheirCounts) {
  const fs::path folder = SPHBENCH_SOURCE "/../shared/particle-files";
  if (!fs::exists(folder)) GTEST_SKIP() << folder << " is not here";
  const Columns columns({Quantity::density, Quantity::vz});
  for (const auto& [name, count] :
       std::map<std::string, std::size_t>{{"splishsplash_binary_4732.vtk", 4732},
                                          {"splishsplash_6859.bgeo", 6859},
                                          {"vtk51_ascii_8.vtk", 8},
                                          {"raw_zlib_250.vtu", 250},
                                          {"base64_250.vtu", 250},
                                          {"dualsphysics_PartFluid_0030.vtk", 592},
                                          {"paraview_stillwedge.csv", 2447},
                                          {"partvtk_style_3.csv", 3}}) {
    const ParticleTable table = read_particles(folder / name, columns);
    EXPECT_EQ(table.size(), count) << name;
    EXPECT_EQ(table.has(Quantity::id) && table.has(Quantity::vz), count != 8) << name;
    EXPECT_EQ(table.has(Quantity::density), count != 8 && count != 4732) << name;
  }
  EXPECT_EQ(read_particles(folder / "raw_zlib_250.vtu", columns).position().x,
            read_particles(folder / "base64_250.vtu", columns).position().x);
}

}  // namespace
}  // namespace sphbench::test
