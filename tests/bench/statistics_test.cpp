#include "bench/regress/statistics.hpp"

#include <gmock/gmock.h>

#include <random>

#include "bench/regress/sampling.hpp"
#include "bench/regress/trends.hpp"
#include "kernels/base/random.hpp"
#include "tests/support/property.hpp"

namespace sphbench::test {
namespace {

double normal(Random& random) {
  return random.signed_unit() + random.signed_unit() + random.signed_unit();
}

/// A machine whose speed at each slice is the product of the chosen kinds of noise.
struct Noise {
  const char* name;
  double jitter = 0.01, per_launch = 0.01, drift = 0, outliers = 0, mode_switches = 0;
};

class SyntheticMachine {
 public:
  SyntheticMachine(const Noise& noise, std::uint64_t seed) : noise_(noise), random_(seed) {}

  double slice() {
    const auto happens = [&](double chance) { return random_.signed_unit() + 1 < 2 * chance; };
    level_ *= 1 + noise_.drift;
    slow_ = slow_ != happens(noise_.mode_switches);
    ++slices;
    return level_ * (slow_ ? 1.6 : 1) * (happens(noise_.outliers) ? 8 : 1) *
           (1 + noise_.jitter * normal(random_));
  }
  double launch() { return 1 + noise_.per_launch * normal(random_); }

  double slices = 0;

 private:
  Noise noise_;
  Random random_;
  double level_ = 1;
  bool slow_ = false;
};

/// Ten benchmarks, of which the first takes `factor` times as long.
class SyntheticProgram final : public Contender {
 public:
  SyntheticProgram(SyntheticMachine& machine, double factor) : machine_(machine), factor_(factor) {}

  std::vector<std::string> names() override {
    return {"0", "1", "2", "3", "4", "5", "6", "7", "8", "9"};
  }
  void relaunch() override { layout_ = machine_.launch(); }
  int slices_per_launch() const override { return 5; }
  std::vector<Measured> time(std::span<const std::string> names) override {
    return {{names[0], {machine_.slice() * layout_ * (names[0] == "0" ? factor_ : 1)}}};
  }

 private:
  SyntheticMachine& machine_;
  double factor_, layout_ = 1;
};

std::vector<TimeVerdict> compare(const Noise& noise, std::uint64_t seed, double candidate_factor,
                                 double control_factor = 1, double slices = 60'000) {
  SyntheticMachine machine(noise, seed);
  SyntheticProgram baseline(machine, 1);
  SyntheticProgram control(machine, control_factor);
  SyntheticProgram candidate(machine, candidate_factor);
  RegressSettings settings;
  settings.budget = slices;
  Results results;
  results.seed = seed;
  results.regression.emplace();
  sample_until_decided(
      {&baseline, &control, &candidate}, settings, [&] { return machine.slices; }, results);
  return results.regression->times;
}

using UnderNoise = testing::TestWithParam<Noise>;

TEST_P(UnderNoise, IdenticalProgramsAreUnchanged) {
  for (std::uint64_t seed = 0; seed < 50; ++seed) {
    for (const TimeVerdict& time : compare(GetParam(), seed, 1)) {
      ASSERT_EQ(time.outcome, Outcome::unchanged) << "seed " << seed;
    }
  }
}

TEST_P(UnderNoise, FivePercentIsCaughtAndAttributedAndItsIntervalHolds) {
  int misses = 0;
  for (std::uint64_t seed = 0; seed < 50; ++seed) {
    const std::vector<TimeVerdict> times = compare(GetParam(), seed, 1.05);
    ASSERT_EQ(times[0].outcome, Outcome::slower) << "seed " << seed;
    misses += times[0].low <= 1.05 && 1.05 <= times[0].high ? 0 : 1;
    for (std::size_t k = 1; k < times.size(); ++k) ASSERT_EQ(times[k].outcome, Outcome::unchanged);
  }
  EXPECT_LE(misses, 1);
  EXPECT_EQ(compare(GetParam(), 1, 1 / 1.05)[0].outcome, Outcome::faster);
  EXPECT_EQ(compare(GetParam(), 1, 1.01)[0].outcome, Outcome::unchanged);
}

INSTANTIATE_TEST_SUITE_P(Kinds, UnderNoise,
                         testing::Values(Noise{"quiet"}, Noise{.name = "drift", .drift = 0.003},
                                         Noise{.name = "outliers", .outliers = 0.08},
                                         Noise{.name = "two_modes", .mode_switches = 0.05},
                                         Noise{.name = "launches_differ", .per_launch = 0.05},
                                         Noise{"all", 0.03, 0.02, 0.001, 0.05, 0.03}),
                         [](const auto& tested) { return tested.param.name; });

TEST(Sampling, StopsAtTheBudgetAndCallsTooMuchNoiseUndecided) {
  std::size_t rounds = 0;
  for (const TimeVerdict& time : compare({.name = "", .per_launch = 0.3}, 1, 1.05, 1, 3000)) {
    EXPECT_EQ(time.outcome, Outcome::undecided);
    rounds += time.samples;
  }
  EXPECT_THAT(rounds, testing::AllOf(testing::Ge(180), testing::Le(200)));
}

// The budget would give each benchmark 15 rounds, and this slowdown needs about twice as many.
TEST(Sampling, GivesASuspectTheRoundsThatDecideIt) {
  int caught = 0;
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    const std::vector<TimeVerdict> times =
        compare({.name = "", .per_launch = 0.03}, seed, 1.05, 1, 2250);
    caught += times[0].outcome == Outcome::slower ? 1 : 0;
    for (std::size_t k = 1; k < times.size(); ++k) ASSERT_NE(times[k].outcome, Outcome::slower);
  }
  EXPECT_GE(caught, 10);
}

TEST(Sampling, ABaselineThatDiffersFromItselfDecidesNothing) {
  for (const double candidate : {1.0, 1.1, 1.25}) {
    EXPECT_EQ(compare({"quiet"}, 1, candidate, 1.2, 6000)[0].outcome, Outcome::undecided);
  }
}

TEST(Sampling, EndsEvenForAChangeOfJustTheThreshold) {
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    EXPECT_NE(compare({"quiet"}, seed, 1.03)[0].outcome, Outcome::undecided);
  }
}

TEST(Statistics, TrimmedMeanMatchesAWorkedCase) {
  // Winsorised to 2 2 3 4 4: squares about the mean sum to 4, over 3 x 2.
  const Estimate estimate = trimmed_mean({100, 2, 3, 4, -50});
  EXPECT_DOUBLE_EQ(estimate.mean, 3);
  EXPECT_DOUBLE_EQ(estimate.error, std::sqrt(4.0 / 6));
  EXPECT_NEAR(estimate.interval(0.05).high - 3, 4.3027 * estimate.error, 1e-3);
  EXPECT_EQ(trimmed_mean({1}).interval(0.05).high, INFINITY);
}

TEST(Statistics, MoreBenchmarksWidenEachInterval) {
  const auto width = [](std::size_t benchmarks) {
    SequentialTest test(0.03, benchmarks);
    for (int round = 0; round < 10; ++round) test.add(0.001 * round, 0);
    TimeVerdict verdict;
    test.report(verdict);
    return verdict.high - verdict.low;
  };
  EXPECT_GT(width(100), 2 * width(1));
}

TEST(Statistics, SwappingTheSidesMirrorsTheVerdict) {
  expect_property([] {
    const double estimate = *rc::gen::inRange(-100, 100) / 1000.0;
    const double width = *rc::gen::inRange(0, 60) / 1000.0;
    const Outcome one = classify({estimate, estimate - width, estimate + width}, 0.03);
    const Outcome other = classify({-estimate, -estimate - width, -estimate + width}, 0.03);
    RC_ASSERT((one == Outcome::slower) == (other == Outcome::faster));
    RC_ASSERT((one == Outcome::unchanged) == (other == Outcome::unchanged));
    RC_ASSERT(one != Outcome::slower || estimate > width);
  });
}

TEST(Trends, MarkARiseAndAFallAndNeitherNoiseNorASpike) {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    Random random(seed);
    std::vector<double> seconds(90);
    for (double& value : seconds) value = 1 + 0.02 * normal(random);
    seconds[10] = 3;
    ASSERT_THAT(level_shifts(seconds, 0.03), testing::IsEmpty()) << seed;
    for (std::size_t k = 30; k < 55; ++k) seconds[k] *= 1.2;
    const std::vector<StepChange> steps = level_shifts(seconds, 0.03);
    ASSERT_EQ(steps.size(), 2) << seed;
    EXPECT_EQ(steps[0].entry, 30);
    EXPECT_NEAR(steps[0].ratio, 1.2, 0.03);
    EXPECT_EQ(steps[1].entry, 55);
  }
}

}  // namespace
}  // namespace sphbench::test
