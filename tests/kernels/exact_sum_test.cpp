#include "kernels/base/exact_sum.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <limits>
#include <vector>

#include "kernels/base/random.hpp"

namespace sphbench::test {
namespace {

double exact_sum_of(const std::vector<double>& terms) {
  ExactSum sum;
  for (const double term : terms) sum.add(term);
  return sum.value();
}

TEST(ExactSum, KeepsWhatRoundingWouldLose) {
  using Limits = std::numeric_limits<double>;
  EXPECT_EQ(exact_sum_of({}), 0);
  EXPECT_EQ(exact_sum_of({1e300, 1, -1e300}), 1);
  EXPECT_EQ(exact_sum_of({-1e300, -0.1, 1e300}), -0.1);
  EXPECT_EQ(exact_sum_of({0.1, -0.1}), 0);
  EXPECT_EQ(exact_sum_of({Limits::max(), Limits::max(), -Limits::max()}), Limits::max());
  EXPECT_EQ(exact_sum_of({Limits::denorm_min(), 1, -1}), Limits::denorm_min());
  EXPECT_EQ(exact_sum_of({1, HUGE_VAL}), HUGE_VAL);
  EXPECT_TRUE(std::isnan(exact_sum_of({HUGE_VAL, 1, -HUGE_VAL})));
}

TEST(ExactSum, DependsNeitherOnOrderNorOnGrouping) {
  Random random(7);
  for (int round = 0; round < 500; ++round) {
    const std::size_t decades = 1 + random.below(round % 2 == 0 ? 5 : 300);
    std::vector<double> terms(1 + random.below(40));
    for (double& term : terms)
      term = random.signed_unit() *
             std::pow(10.0, random.signed_unit() * static_cast<double>(decades));
    EXPECT_EQ(exact_sum_of({terms[0]}), terms[0]);
    std::vector<ExactSum> groups(3);
    long double plain = 0;
    double sizes = 0;
    for (const double term : std::vector<double>(terms.rbegin(), terms.rend())) {
      groups[random.below(3)].add(term);
      plain += term;
      sizes += std::abs(term);
    }
    groups[0].merge(groups[2]);
    groups[1].merge(groups[0]);
    EXPECT_EQ(groups[1].value(), exact_sum_of(terms)) << round;
    EXPECT_NEAR(groups[1].value(), static_cast<double>(plain), 1e-14 * sizes) << round;
  }
}

}  // namespace
}  // namespace sphbench::test
