// Ports drawn from the product of kernels, forms, dimensions, supports, units, precisions and
// walls.

#include <gmock/gmock.h>

#include "tests/ports/drawn_port.hpp"
#include "tests/support/checks.hpp"

namespace sphbench::test {
namespace {

constexpr std::uint64_t ports_in_batch = 100;

std::string account_of(const DrawnPort& port, const Validation& validation) {
  std::string text = port.describe();
  for (const Finding& finding : validation.findings)
    text += "\n  " + finding.code + ": " + finding.message;
  for (const std::string& warning : validation.warnings) text += "\n  warning: " + warning;
  for (const std::string& formula : validation.inferred.formulas) text += "\n  " + formula;
  return text;
}

class DrawnPorts : public testing::TestWithParam<std::uint64_t> {};

TEST_P(DrawnPorts, RightOnesPassAndAreRecognised) {
  for (std::uint64_t k = 0; k < ports_in_batch; ++k) {
    const DrawnPort port(GetParam() * ports_in_batch + k, Slip::none);
    const Validation validation = port.validated();
    const std::string account = account_of(port, validation);
    EXPECT_TRUE(validation.findings.empty() && failed(validation.comparison.checks).empty())
        << account;
    if (!validation.findings.empty()) continue;
    // Both fields were judged, at the walls too.
    ASSERT_EQ(validation.comparison.fields.size(), 2) << account;
    for (const FieldDifferences& field : validation.comparison.fields) {
      EXPECT_EQ(field.particles, port.dim == 2 ? 289 : 512) << account;
    }
    EXPECT_EQ(validation.inferred.dim, port.dim) << account;
    EXPECT_EQ(validation.inferred.kernel, name_of(kernel_names, port.kernel)) << account;
    EXPECT_NEAR(validation.inferred.support.value_or(0) / port.support, 1,
                port.lengths_vary ? 0.05 : 1e-4)
        << account;
    EXPECT_NEAR(validation.inferred.mass.value_or(0) / port.mass, 1, port.masses_vary ? 0.1 : 1e-4)
        << account;
  }
}

TEST_P(DrawnPorts, APlantedFaultIsNamedFirstAndNoOtherIsBlamed) {
  constexpr auto slips = static_cast<std::uint64_t>(Slip::count) - 1;
  std::size_t named = 0;
  std::string missed;
  for (std::uint64_t k = 0; k < ports_in_batch; ++k) {
    const std::uint64_t seed = 1'000'000 + GetParam() * ports_in_batch + k;
    const DrawnPort port(seed, static_cast<Slip>(1 + seed / 6 % slips));
    const Validation validation = port.validated();
    const std::string account = account_of(port, validation);
    EXPECT_FALSE(failed(validation.comparison.checks).empty()) << account;
    const auto is_false = [&](const Finding& finding) {
      return finding.code != port.code() && finding.code != "unexplained" &&
             finding.code != "untested";
    };
    EXPECT_TRUE(std::none_of(validation.findings.begin(), validation.findings.end(), is_false))
        << account;
    const bool is_named =
        !validation.findings.empty() && validation.findings[0].code == port.code();
    named += is_named ? 1 : 0;
    if (!is_named) missed += account + '\n';
  }
  RecordProperty("named", static_cast<int>(named));
  RecordProperty("missed", missed);
  EXPECT_GE(100 * named, 95 * ports_in_batch) << missed;
}

INSTANTIATE_TEST_SUITE_P(Batches, DrawnPorts, testing::Range<std::uint64_t>(0, 5));

}  // namespace
}  // namespace sphbench::test
