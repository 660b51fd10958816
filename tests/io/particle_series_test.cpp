// Files that hold several frames or particle sets, and folders of frames.

#include <fmt/format.h>

#include "io/frames/frame_files.hpp"
#include "io/particles/particle_source.hpp"
#include "io/system/child_process.hpp"
#include "kernels/base/random.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/files.hpp"

namespace sphbench::test {
namespace {

namespace fs = std::filesystem;
using testing::ElementsAre;

class ParticleSeries : public WithFolder {
 protected:
  ParticleSource open(const std::string& name, const std::string& set = "",
                      const std::vector<std::string>& given = {}) {
    told.clear();
    return {path(name),
            Columns({Quantity::pressure, Quantity::density, Quantity::vx}, given),
            {set},
            [this](const std::string& note) { told += note + '\n'; }};
  }
  ParticleTable last_of(const std::string& text, const std::string& set = "") {
    write("in", text);
    return open("in", set).read_chosen({});
  }
  std::string refusal_of(const std::string& name) {
    return error_of([&] { open(name).read_chosen({}); });
  }
  std::string refusal_of_text(const std::string& text) {
    return error_of([&] { last_of(text); });
  }
  std::vector<std::string> frame_names(const std::string& folder, const std::string& set = "") {
    const ParticleSource source = open(folder, set);
    std::vector<std::string> names(source.frame_count());
    for (std::size_t k = 0; k < names.size(); ++k) names[k] = source.file_of(k).filename();
    return names;
  }
  void fill_folder(const std::string& folder, std::initializer_list<const char*> names) {
    fs::create_directory(path(folder));
    for (const char* name : names) write(folder + '/' + name, "x,y,z\n0,0,0\n");
  }
  void write_containers() {
    if (!fs::exists("/usr/lib/python3/dist-packages/h5py"))
      GTEST_SKIP() << "python3-h5py is missing";
    ASSERT_EQ(
        run_child({"/usr/bin/python3", SPHBENCH_SOURCE "/tests/io/write_containers.py", path("")},
                  {}, path("log"), path("log")),
        0)
        << read("log");
  }

  std::string told;
};

std::string dump_frame(int step, const std::string& box, const std::string& atoms) {
  return fmt::format(
      "ITEM: TIMESTEP\n{}\nITEM: NUMBER OF ATOMS\n2\nITEM: BOX BOUNDS {}ITEM: ATOMS {}", step, box,
      atoms);
}

/// Each ends in a frame with the points (1, 2, -2) and (0, 0, 4), and pressures 2 and 1.
std::vector<std::string> text_series() {
  const std::string box = "pp pp pp\n0 4\n0 8\n-2 6\n";
  const std::string first = dump_frame(0, box, "id x y z\n1 9 9 9\n2 8 8 8\n");
  const std::string xyz =
      "1\n\nW 9 9 9\n2\nLattice=\"1 0 0\" Properties=species:S:1:Z:I:1:pos:R:3:p:R:1 Time=3\n"
      "W 74 1 2 -2 2\nW 74 0 0 4 1\n\n";
  const std::string points =
      "# by hand\nTITLE = \"a zone\"\nVARIABLES = \" x \", \"y [m]\"\n\"Z\" \"p\"\nZONE "
      "T=\"t=1\", I=1\n9 9 9 9\n"
      "TEXT X=1, Y=1, T=\"note\"\nZONE T=\"t=2\"\n I=2, F=POINT\n1,2,-2\n2\n0 0 4 1\n";
  const std::string blocks =
      "variables=x,y,z,p\nzone\n9 9 9 9\nzone n=2, e=1, datapacking=block, zonetype=felineseg\n"
      " DT=(SINGLE SINGLE)\n1 0 2 0\n-2 4.0D0 1*2 1\n1 2\n";
  return {first + dump_frame(5, box,
                             "id type x y z xu yu zu p\n1 1 1 2 -2 7 7 7 2\n2 1 0 0 4 7 7 7 1\n"),
          first + dump_frame(5, box, "id xu yu zu c_press_atom\n1 1 2 -2 2\n2 0 0 4 1\n"),
          first + dump_frame(5, box, "id xs ys zs p\n1 0.25 0.25 0 2\n2 0 0 0.75 1\n"),
          first + dump_frame(5, "xy xz yz pp pp pp\n0 8 4\n-8 8 0\n-2 6 -8\n",
                             "xsu ysu zsu p\n0 0.25 0 2\n-0.75 0.75 0.75 1\n"),
          first + dump_frame(5, "abc origin pp pp pp\n0 2 0 0\n1 0 0 0\n0 0 2 4\n",
                             "xs ys zs p\n1 1 -3 2\n0 0 0 1\n"),
          xyz,
          points,
          blocks,
          R"({"frames": [{"time": 0, "positions": [[9,9,9],[8,8,8]], "p": [0, 0]},
                     {"time": 1, "positions": [[1,2,-2],[0,0,4]], "p": [2, 1]}]})",
          R"({"step10": [{"pos": {"x":1,"y":2,"z":-2}, "p":2}, {"p":1, "pos": {"x":0,"y":0,"z":4}}],
          "step9": {"x": [9], "y": [9], "z": [9]}, "title": "two"})"};
}

TEST_F(ParticleSeries, TextFormatsGiveTheLastFrameAndSaySo) {
  for (const std::string& text : text_series()) {
    SCOPED_TRACE(text);
    std::string windows = "\xEF\xBB\xBF";
    for (const char c : text) windows += c == '\n' ? " \r\n" : std::string(1, c);
    for (const std::string& saved : {text, windows}) {
      const ParticleTable table = last_of(saved);
      ASSERT_EQ(table.size(), 2);
      EXPECT_EQ(table.position()[0], (Vec3d{1, 2, -2}));
      EXPECT_EQ(table.position()[1], (Vec3d{0, 0, 4}));
      EXPECT_THAT(table.values.of(Quantity::pressure), testing::Optional(ElementsAre(2, 1)));
      EXPECT_THAT(told, HasSubstr("holds 2 frames; taking the last, frame 1"));
    }
    EXPECT_EQ(open("in").read_chosen(0).position()[0], (Vec3d{9, 9, 9}));
    EXPECT_EQ(told, "");
    EXPECT_THAT(error_of([&] { open("in").read_chosen(2); }), HasSubstr("no frame 2, only 0 to 1"));
    EXPECT_THAT(error_of([&] { read_particles(path("in"), Columns()); }),
                HasSubstr("several frames"));
  }
}

TEST_F(ParticleSeries, PlainPointListsAreRead) {
  for (const char* text :
       {"// mine\n[[1, 2, -2], [0, 0, 4]]", R"({"particles": [[1, 2, -2], [0, 0, 4]]})",
        "2\nx y z\nW 1 2 -2\nW 0 0 4\n", "2\nAtoms. Timestep: 0\n1 1 2 -2\n1 0 0 4\n",
        "2\n\n1 2 -2\n0 0 4", "7\nz y x\n-2 2 1\n4 0 0\n",
        "VARIABLES = \"x\",\"y\",\"z\"\n1 2 -2\n0 0 4\n", "Title = mine\nx,y,z\n1,2,-2\n0,0,4\n"}) {
    EXPECT_EQ(last_of(text).position().z, (Field<double>{-2, 4})) << text;
    EXPECT_EQ(told, "") << text;
  }
  write("bare.xyz", "1 2 -2\n0 0 4\n");
  EXPECT_EQ(open("bare.xyz").read(0).position().z, (Field<double>{-2, 4}));
  const std::array<float, 6> floats{1, 2, -2, 0, 0, 4};
  write("raw.xyz", {reinterpret_cast<const char*>(floats.data()), sizeof floats});
  EXPECT_EQ(open("raw.xyz").read(0).position().z, (Field<double>{-2, 4}));
  EXPECT_THAT(told, HasSubstr("32-bit floats"));
  const std::array<double, 3> doubles{0.05, 0.1, 0.15};
  write("doubles.xyz", {reinterpret_cast<const char*>(doubles.data()), sizeof doubles});
  EXPECT_THAT(refusal_of("doubles.xyz"), HasSubstr("are they doubles?"));
}

TEST_F(ParticleSeries, TecplotZonesAreSetsByTitleAndFramesByTime) {
  std::string text = "VARIABLES = x y u v\n";
  for (const int time : {1, 2}) {
    for (const char* title : {"Wall", "Water"}) {
      text += fmt::format("ZONE T=\"{0}\", SOLUTIONTIME={1}\n{1} {2} 7 0\n", title, time,
                          title[2] - 'a');
    }
  }
  EXPECT_EQ(last_of(text).position()[0], (Vec3d{2, 19, 0}));
  EXPECT_THAT(told, HasSubstr("2 particle sets ('Wall', 'Water'); taking 'Water'"));
  EXPECT_EQ(last_of(text, "wall").position()[0], (Vec3d{2, 11, 0}));
  EXPECT_EQ(last_of(text).vectors(Quantity::vx)[0], (Vec3d{7, 0, 0}));
  EXPECT_THAT(open("in").times(), ElementsAre(1, 2));
  EXPECT_THAT(error_of([&] { open("in", "air"); }), HasSubstr("'air', only 'Wall', 'Water'"));
}

TEST_F(ParticleSeries, BrokenTextIsRefusedByPlace) {
  const std::string box = "\n0 1\n0 1\n0 1\n", head = "VARIABLES = x y\nZONE ";
  const std::string whole = dump_frame(0, box, "x y z\n0 0 0\n1 1 1\n");
  for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
           {whole + dump_frame(1, box, "x y z\n0 0 0\n"),
            "line 20: 2 particles are announced, and 1"},
           {whole + dump_frame(1, box, "x y z\n0 0 0\n0 a 0\n"), "line 22 (row 2): y is 'a'"},
           {whole + "ITEM: TIMESTEP\n", "cut short"},
           {"99999999999\n\nW 0 0 0\n", "line 1: 99999999999 particles are announced"},
           {"1\n\nW 0 0 0\nW 1 1 1\n", "line 4: expected the next frame's count"},
           {"1\nProperties=pos:R:999999999\n0 0 0\n", "line 2: Properties needs"},
           {head + "I=2 F=POINT\n0 0\n", "cut short"},
           {head + "I=1 F=POINT\n0 0\n1 1\n", "line 4: the zone has more values"},
           {head + "I=3\n0 1 2\n0 1 2\n", "add DATAPACKING=BLOCK"},
           {head + "I=99999 J=99999\n", "past the limit"},
           {head + "I=999999999 F=BLOCK\n9999999999*0\n", "past the size limit"},
           {head + "I=1 VARSHARELIST=([1]=1)\n0\n", "shared, passive"},
           {"[[0, 0, 0], [1, 1]]", "uneven"},
           {"[[0, 0, 0], [1, 1, null]]", "row 2: z is nan"},
           {"[[0, 0, 0],\n[1, 1", "line 2"},
           {std::string(100, '['), "nested more than"}}) {
    EXPECT_THAT(refusal_of_text(text), HasSubstr(message));
  }
  write("in", whole + "ITEM: TIMESTEP\n");
  EXPECT_EQ(open("in").read_chosen(0).size(), 2);
}

TEST_F(ParticleSeries, DamageGivesAMessageOrAConsistentTable) {
  Random random(1);
  for (const std::string& text : text_series()) {
    for (int trial = 0; trial < 200; ++trial) {
      std::string damaged = text;
      damaged[random.below(text.size())] = text[random.below(text.size())];
      damaged.erase(random.below(text.size()), random.below(trial % 4 == 0 ? 200 : 4));
      try {
        for (const StoredSet& set : contents_of(damaged, "in", Columns()).sets) {
          const ParticleTable table = read_frame(set.frames.back(), "in", Columns());
          ASSERT_EQ(table.position().x.size(), table.size()) << damaged;
        }
      } catch (const InputError& error) {
        ASSERT_THAT(error.what(), testing::StartsWith("in")) << damaged;
      }
    }
  }
}

TEST_F(ParticleSeries, KnownFormatsAreNamedWithWhatToDo) {
  using namespace std::string_literals;
  const std::string record = "\0\1\0\0"s, gadget = record + std::string(256, '\1') + record;
  for (const auto& [start, message] : std::vector<std::pair<std::string, std::string>>{
           {"PGEOMETRY V5\nNPoints 1\n", ".geo, which we do not read; from Houdini"},
           {"[\n\"fileversion\",\"19\"]", "JSON .geo"},
           {"#FileJBD JPartDataBi4\n\0\0"s, "PartVTK"},
           {gadget, "Gadget"},
           {"CDF\1\0\0\0\0"s, "netCDF"},
           {"MATLAB 5.0 MAT-file\0"s, "-v7.3"},
           {"PAR1\x15\0"s, "Parquet"},
           {"Ogawa\xFF\0\1"s, "Alembic"},
           {"#!TDV112\1\0\0\0"s, "binary Tecplot"},
           {"\xFD"
            "7zXZ\0"s,
            "xz"},
           {"version https://git-lfs.github.com/spec/v1\n", "git lfs pull"},
           {"\1\2\3\4\0"s, "a binary file, where text was expected. We read"}}) {
    EXPECT_THAT(refusal_of_text(start), HasSubstr(message));
  }
}

TEST_F(ParticleSeries, EachLayoutOfHdf5AndNumpyGivesTheSameParticles) {
  write_containers();
  if (IsSkipped() || HasFailure()) return;
  run_child({"gzip", "-c", path("one-gadget.hdf5")}, {}, path("one-packed.gz"), path("log"));
  int files = 0;
  for (const fs::directory_entry& file : fs::directory_iterator(path(""))) {
    const std::string name = file.path().filename();
    if (!name.starts_with("run-") && !name.starts_with("one-")) continue;
    SCOPED_TRACE(name);
    const ParticleSource source = open(name);
    const ParticleTable table = source.read_chosen({});
    ASSERT_EQ(table.size(), 5);
    EXPECT_EQ(table.position()[3], (Vec3d{3, 12, -3}));
    EXPECT_EQ(table.vectors(Quantity::pressure, 1).x[3], 300);
    EXPECT_EQ(table.vectors(Quantity::vx).x[3], 7);
    ASSERT_EQ(source.frame_count(), name.starts_with("run-") ? 3 : 1);
    if (name.starts_with("run-")) {
      EXPECT_EQ(source.read(1).position()[3], (Vec3d{3, 11, -3}));
    }
    if (name.starts_with("run-s")) {
      EXPECT_THAT(source.times(), ElementsAre(0, 0.9, 1));
    }
    ++files;
  }
  EXPECT_EQ(files, 17);
  for (const char* name : {"one-pysph.npz", "one-pysph.hdf5"}) {
    EXPECT_EQ(open(name, "boundary").read(0).size(), 2);
    open(name);
    EXPECT_THAT(told, HasSubstr("('boundary', 'fluid'); taking 'fluid'"));
  }
  EXPECT_EQ(open("lone.npz").read(0).position().z[3], -3);
  EXPECT_EQ(open("ordered.npz", "", {"_", "x", "y", "z"}).read(0).position().z[3], -3);
  EXPECT_EQ(open("unnamed.h5", "", {"x=a", "y=b"}).read(0).position().y[3], 3);
}

TEST_F(ParticleSeries, ContainersReadNoOtherFileAndRunNothing) {
  write_containers();
  if (IsSkipped() || HasFailure()) return;
  write("cut.h5", read("other.h5").substr(0, 1000));
  write("cut.npz", read("lone.npz").substr(0, 200));
  write("flipped.npz", read("lone.npz").replace(220, 1, "?"));
  for (const auto& [name, message] : std::vector<std::pair<std::string, std::string>>{
           {"external-link.h5", "'positions', which is a link that leads out"},
           {"soft-link.h5", "'p' is a link that leads out"},
           {"virtual.h5", "is stored in other files"},
           {"external-data.h5", "'p' is stored in other files"},
           {"vast.h5", "more values than"},
           {"lzf.h5", "'lzf'"},
           {"short.h5", "pressure has 3 values for 5"},
           {"unnamed.h5", "It holds 'a' (5), 'b' (5)"},
           {"cut.h5", "cut short"},
           {"cut.npz", "cut short"},
           {"flipped.npz", "damaged"},
           {"circle.npz", "nested too deeply"},
           {"book.xlsx", "save the table as CSV"},
           {"table.zip", "unpack it"}}) {
    EXPECT_THAT(refusal_of(name), HasSubstr(message)) << name;
  }
  EXPECT_EQ(open("call.npz").read(0).size(), 5);
  EXPECT_FALSE(fs::exists("made-by-pickle") || fs::exists(path("made-by-pickle")));
}

TEST_F(ParticleSeries, VtkIndexesLeadToTheirFiles) {
  const auto piece = [&](const std::string& name, int count, const std::string& points) {
    write(name,
          fmt::format(R"(<VTKFile type="PolyData"><PolyData><Piece NumberOfPoints="{}"><Points>
        <DataArray type="Float32" NumberOfComponents="3" Format="ascii">{}</DataArray>
        </Points></Piece></PolyData></VTKFile>)",
                      count, points));
  };
  const auto index = [&](const std::string& name, const char* type, const std::string& entries) {
    write(name, fmt::format("<VTKFile type='{0}'><{0}>{1}</{0}></VTKFile>", type, entries));
  };
  fs::create_directory(path("d"));
  piece("d/a_0.vtp", 1, "1 0 0");
  piece("d/a_1.vtp", 0, "");
  piece("d/a_2.vtp", 1, "2 0 0");
  piece("wall.vtp", 1, "3 0 0");
  index("d/a.pvtp", "PPolyData",
        "<Piece Source='a_0.vtp'/><Piece Source='a_1.vtp'/><Piece Source='a_2.vtp'/>");
  EXPECT_EQ(open("d/a.pvtp").read(0).position().x, (Field<double>{1, 2}));
  EXPECT_THAT(frame_names("d"), ElementsAre("a.pvtp"));
  index("run.pvd", "Collection", R"(<DataSet timestep="10" file="d\a.pvtp"/>
      <DataSet timestep="9" file="d/a_2.vtp"/><DataSet timestep="9" part="1" file="d/a_0.vtp"/>
      <DataSet timestep="9" part="2" file="C:\run\wall.vtp"/>)");
  EXPECT_THAT(open("run.pvd").times(), ElementsAre(9, 10));
  EXPECT_EQ(open("run.pvd").read(0).position().x, (Field<double>{2, 1}));
  EXPECT_EQ(open("run.pvd").read(1).position().x, (Field<double>{1, 2}));
  EXPECT_EQ(open("run.pvd", "wall").read(0).position().x, (Field<double>{3}));
  fs::remove(path("d/a_1.vtp"));
  EXPECT_THAT(refusal_of("run.pvd"), HasSubstr("a_1.vtp: No such file"));
  index("circle.pvd", "Collection", "<DataSet file='circle.pvd'/>");
  EXPECT_THAT(refusal_of("circle.pvd"), HasSubstr("frames of its own"));
  index("lost.pvtp", "PPolyData", "<Piece Source='d'/>");
  EXPECT_THAT(refusal_of("lost.pvtp"), HasSubstr("'d', which is no plain file"));
}

TEST_F(ParticleSeries, FramesStandInTheOrderOfTheirNumbers) {
  fill_folder("a", {"f10.csv", "f9.csv", "f011.csv.gz", "f99999999999999999999999.csv"});
  EXPECT_THAT(frame_names("a"), ElementsAre("f9.csv", "f10.csv", "f011.csv.gz", testing::_));
  fill_folder("b", {"s1_t0.5.csv", "s1_t0.25.csv", "s1_t1.csv"});
  EXPECT_THAT(frame_names("b"), ElementsAre("s1_t0.25.csv", "s1_t0.5.csv", "s1_t1.csv"));
  fill_folder("c", {"run2.10.csv", "run2.9.csv"});
  EXPECT_THAT(frame_names("c"), ElementsAre("run2.9.csv", "run2.10.csv"));
  fill_folder("d", {"dump.100", "dump.20"});
  EXPECT_THAT(frame_names("d"), ElementsAre("dump.20", "dump.100"));
  EXPECT_EQ(told, "");
}

TEST_F(ParticleSeries, EachSeriesInAFolderIsASet) {
  fill_folder("a", {"boundary_0.csv", "boundary_1.csv", "dam_0.csv", "dam_1.csv", "notes.txt"});
  EXPECT_THAT(frame_names("a"), ElementsAre("dam_0.csv", "dam_1.csv"));
  EXPECT_THAT(told, HasSubstr("('boundary', 'dam', 'notes'); taking 'dam'"));
  fill_folder("b", {"fluid_1_0.csv", "fluid_1_1.csv", "fluid_2_0.csv", "fluid_2_1.csv"});
  EXPECT_THAT(frame_names("b", "fluid_2"), ElementsAre("fluid_2_0.csv", "fluid_2_1.csv"));
  fill_folder("c", {"f0.csv", "f1.csv", "f0.txt", "f1.txt"});
  EXPECT_THAT(frame_names("c", "f.txt"), ElementsAre("f0.txt", "f1.txt"));
  fill_folder("d", {});
  write("d/out_1.json", R"({"fluid": [[1, 0, 0]], "wall": [[2, 0, 0]]})");
  EXPECT_EQ(open("d", "wall").read(0).position().x[0], 2);
  EXPECT_THAT(error_of([&] { open("d", "air"); }), HasSubstr("only 'fluid', 'wall'"));
}

}  // namespace
}  // namespace sphbench::test
