#include "io/frames/particle_csv.hpp"

#include "io/particles/particle_table.hpp"
#include "io/text/number.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/files.hpp"
#include "tests/support/property.hpp"

namespace sphbench::test {
namespace {

using TextTable = WithFolder;

ParticleTable parse(const std::string& bytes, const std::vector<std::string>& given = {}) {
  return parse_particles(bytes, "in.csv", Columns({Quantity::pressure}, given));
}

std::string utf16(const std::string& ascii) {
  std::string bytes;
  for (const char c : ascii) bytes += std::string{c, '\0'};
  return bytes;
}

TEST_F(TextTable, EverydaySavingsReadLikeACleanFile) {
  const std::string clean = "id,x,y,z,pressure\n7,0.5,-1.25,0,100\n3,1e-3,2,3,0\n";
  const std::string with_units =
      "ID\tX [m]\tY (m)\tZ\tPressure [Pa]\n7\t0.5\t-1.25\t0\t100\n3\t.001\t+2\t3\t0\n";
  const std::string quoted =
      "\"note\",\"pressure\",\"z\",\"y\",\"x\",\"id\",\n\"a,\"\"b\"\"\nc\",100,0,\u22121.25, "
      "\"0.5\" ,7,\n,0,3,2,0.001,3,\n";
  const std::string dualsphysics =
      "Np;Nf\n2;2\n\nPos.x [m];Pos.y [m];Pos.z [m];Idp;Press "
      "[Pa];\n0.5;-1.25;0;7;100;\n1E-3;2;3;3;0;\n";
  for (const std::string& bytes : std::vector<std::string>{
           clean,
           "\xEF\xBB\xBF" + clean,
           "\xFF\xFE" + utf16(clean),
           utf16(clean),
           "id,x,y,z,pressure\r\n7,0.5,-1.25,0,100\r\n\r\n,,,,\r\n3,1e-3,2,3,0",
           "id,x,y,z,pressure\r7,0.5,-1.25,0,100\r3,1e-3,2,3,0\r",
           "sep=;\nid;x;y;z;pressure\n7;0,5;-1,25;0;100\n3;1,0E-03;2;3;0\n",
           "Messung \xE4\nx y z of the run\n\n" + with_units,
           "# id x y z pressure\n 7.0e0  5.0D-01 -1.25 0 100\n# a remark\n3 0.001 2 3 0\n",
           quoted,
           dualsphysics,
           ",Idp,p,Points:0,Points:1,Points:2,density\n0,7,100,0.5,-1.25,0,nan\n1,3,0,0.001,2,3,\n",
           "id,r[0],r[1],r[2],P\n-,m,m,m,Pa\n7,0.5,-1.25,0,100\n3,1e-3,2,3,0\n",
           "id x [m] y [m] z [m] p [Pa]\n7 0.5 -1.25 0 100\n3 1e-3 2 3 0\n",
       }) {
    SCOPED_TRACE(bytes);
    const ParticleTable table = parse(bytes);
    ASSERT_THAT(table.id, testing::ElementsAre(7, 3));
    EXPECT_EQ(table.position()[0], (Vec3d{0.5, -1.25, 0}));
    EXPECT_EQ(table.position()[1], (Vec3d{0.001, 2, 3}));
    EXPECT_THAT(*table.values.of(Quantity::pressure), testing::ElementsAre(100, 0));
  }
}

TEST_F(TextTable, BadInputNamesThePlaceAndTheCause) {
  for (const auto& [bytes, message] : std::vector<std::pair<std::string, std::string>>{
           {"", "in.csv: the file is empty"},
           {"\xEF\xBB\xBF\r\n", "in.csv: the file is empty"},
           {"1,2,3\n", "no header row"},
           {"x,y,z\n1,2,3\n\n1,nan,3\n", "line 4 (row 2): y is nan, which is not finite"},
           {"x,y,z\n1,2,-1e999\n", "z is -inf, which is not finite"},
           {"x,y,z\n1,2,3m\n", "line 2 (row 1): z is '3m', which is not a number"},
           {"x,y,z\n#N/A,2,3\n", "x is '#N/A', which is not a number"},
           {"x,y,z\n1,2\n", "line 2 (row 1): z is missing"},
           {"x,y,z\n1,5,2,5,3,5\n", "decimal commas"},
           {"x;y;z\n0.5;1,234;0\n", "thousands separators"},
           {"x,y,X\n1,2,3\n", "line 1: both 'x' and 'X' could be x"},
           {"x [mm],y,z\n1,2,3\n", "not in SI units"},
           {"id,x,y\n4,0,0\n5,0,1\n4,1,1\n", "line 4 (row 3): duplicate id 4, first used in row 1"},
           {"id,x,y\n4.5,0,0\n", "not a whole number"},
           {std::string("PK\3\4\0\0\0\1", 8), "binary file"},
       }) {
    EXPECT_THAT(error_of([text = bytes] { parse(text); }), HasSubstr(message));
  }
}

TEST_F(TextTable, ColumnsNamesWhatCannotBeGuessed) {
  const ParticleTable named =
      parse("a,b,c,x,p,press\n1,2,3,4,5,6\n", {"x=a", "y=B", "z=x", "pressure=press"});
  EXPECT_EQ(named.position()[0], (Vec3d{1, 2, 4}));
  EXPECT_EQ(named.values.of(Quantity::pressure)->at(0), 6);
  for (const char* text : {"# step 5\n1.5 9 2 3\n", "a,b,c,d\n1.5,9,2,3\n", "1,5;9;2;3\n"}) {
    EXPECT_EQ(parse(text, {"x", "_", "z", "y"}).position()[0], (Vec3d{1.5, 3, 2})) << text;
  }
  EXPECT_THAT(error_of([] { parse("x,y,p,press\n"); }), HasSubstr("--columns pressure=LABEL"));
  EXPECT_THAT(error_of([] { parse("x,y\n", {"pressure=q"}); }),
              HasSubstr("no column is labelled 'q'"));
  EXPECT_THAT(error_of([] { parse("", {"w=q"}); }), HasSubstr("id, x, y, z"));
  EXPECT_THAT(error_of([] { parse("", {"x", "y=b"}); }), HasSubstr("either pairs"));
  EXPECT_THAT(error_of([] { parse("x y z t\n1 2 3\n"); }), HasSubstr("only 3 values"));
}

TEST_F(TextTable, AFilePastTheLimitIsRefusedUnread) {
  std::filesystem::resize_file(write("huge.csv", ""), max_particle_file_bytes + 1);
  EXPECT_THAT(error_of([&] { read_particles(path("huge.csv"), Columns()); }),
              HasSubstr("limit of 4096 MiB"));
  EXPECT_THAT(error_of([&] { read_particles(path("none.csv"), Columns()); }),
              HasSubstr("No such file"));
}

TEST_F(TextTable, WhatIsWrittenReadsBackExactly) {
  expect_property([&](const std::vector<double>& values) {
    const Field<double> column(values.begin(), values.end());
    std::vector<std::int64_t> ids(values.size());
    for (std::size_t i = 0; i < ids.size(); ++i) ids[i] = 5 - 1000 * static_cast<std::int64_t>(i);
    write_particle_csv(path("out.csv"), ids, {{"x", &column}, {"y", &column}});
    const ParticleTable table = read_particles(path("out.csv"), Columns());
    RC_ASSERT(table.id == ids);
    RC_ASSERT(std::equal(values.begin(), values.end(), table.values.of(Quantity::y)->begin()));
  });
}

TEST_F(TextTable, AnyTextIsReadWholeOrRefused) {
  expect_property([] {
    const auto body =
        *rc::gen::container<std::string>(rc::gen::elementOf(std::string("0011,,,\n\n\r\". e-#;")));
    try {
      const ParticleTable table = parse("x,y\n" + body);
      RC_ASSERT(table.id.size() == table.values.of(Quantity::y)->size());
    } catch (const InputError& error) {
      RC_ASSERT(std::string(error.what()).starts_with("in.csv, line "));
    }
  });
}

TEST(Number, TakesTheWholeTextOrNothing) {
  EXPECT_EQ(parse_number("1e-999"), 0);
  for (const char* text : {"", "+", "+-1", "1 2", "0x10", "1e", "d"}) {
    EXPECT_FALSE(parse_number(text)) << text;
  }
}

TEST_F(TextTable, ALineTooLongForATableIsRefused) {
  const std::string wide = "x,y,z" + std::string(60'000, ',');
  EXPECT_EQ(parse(wide + "\n1,2,3\n").size(), 1);
  EXPECT_THAT(error_of([&] { parse("title\n" + wide + wide); }),
              HasSubstr("line 2: it is over 65536 bytes"));
}

}  // namespace
}  // namespace sphbench::test
