#include "io/results/measured_record.hpp"

#include "tests/support/errors.hpp"
#include "tests/support/files.hpp"

namespace sphbench::test {
namespace {

using testing::DoubleEq;
using testing::ElementsAre;

class MeasuredRecord : public WithFolder {
 protected:
  std::vector<MeasuredSeries> parse(const std::string& text) const {
    const std::vector<Channel> channels{{"h_x2.638", "m"}, {"P1", "Pa"}};
    return read_measured_record(write("r.csv", text), channels);
  }
};

TEST_F(MeasuredRecord, ReadsTheSameFromEveryUsualForm) {
  for (const char* text :
       {"t_s,h_x2.638_m,P1_Pa,P10_Pa\n0,0.55,0,1\n0.5,0.4,1500,1\n",
        "Test 2\r\nP1 [kPa];Time (ms);h_x2,638 [mm]\r\n0;0;550\r\n1,5;500;400\r\n",
        "# t P1 h_x2.638\ns Pa m\n0 0 0.55\n\n0.5 1500 0.4"}) {
    const std::vector<MeasuredSeries> record = parse(text);
    ASSERT_EQ(record.size(), 2) << text;
    EXPECT_THAT(record[0].time, ElementsAre(0, DoubleEq(0.5)));
    EXPECT_THAT(record[0].value, ElementsAre(DoubleEq(0.55), DoubleEq(0.4)));
    EXPECT_THAT(record[1].value, ElementsAre(0, DoubleEq(1500)));
  }
}

TEST_F(MeasuredRecord, NamesTheCauseAndThePlace) {
  const auto error = [&](const char* text) { return error_of([&] { parse(text); }); };
  EXPECT_THAT(error("t,depth\n0,1\n"), HasSubstr("one of: h_x2.638, P1"));
  EXPECT_THAT(error("t,P1\n0,1\n1,x\n"), HasSubstr("line 3: P1 is 'x'"));
  EXPECT_THAT(error("t,P1\n0,1\n1,nan\n"), HasSubstr("line 3: P1 is not finite"));
  EXPECT_THAT(error("t,P1\n1,1\n0,1\n"), HasSubstr("line 3: the time falls"));
  EXPECT_THAT(error("t,P1\ns,kPa\n0,1\n1,1\n"), HasSubstr("line 2"));
  EXPECT_THAT(error("t,P1,p1_kPa\n0,1,1\n"), HasSubstr("two columns hold P1"));
  EXPECT_THAT(error("t,P1\n"), HasSubstr("two rows or more"));
}

}  // namespace
}  // namespace sphbench::test
