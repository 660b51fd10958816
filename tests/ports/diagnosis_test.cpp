#include <fmt/format.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <numeric>

#include "io/text/number.hpp"
#include "kernels/base/random.hpp"
#include "kernels/scalar/smoothing.hpp"
#include "kernels/search/boundary.hpp"
#include "tests/support/checks.hpp"
#include "verification/passes/pass_inputs.hpp"
#include "verification/ports/validate.hpp"

namespace sphbench::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

enum class Stored { in_double, in_float, six_digits };

/// A port, right until a test changes it.
struct Port {
  Port(double radius, int dim, std::uint64_t seed, Stored stored_as)
      : stated(Conventions::for_spacing(2 * radius, dim)),
        actual(stated),
        stored(stored_as),
        cloud(jittered_cloud(dim == 3 ? 729 : 400, stated, seed)) {}

  Conventions stated, actual;
  Stored stored;
  PassInputs cloud;
  bool has_self = true, has_walls = false, walls_are_given = false, has_counts = false;
  double lag = 0, force_factor = 1, lost_share = 0, noise = 0, least_density = 0;

  Validation validated() const {
    ValidationRequest request{stated};
    if (walls_are_given) request.walls = converted<double>(cloud.boundary);
    return validate(dump(), request);
  }

  /// Of one field's findings, in order.
  std::vector<std::string> codes(const std::string& field = "") const {
    std::vector<std::string> result;
    for (const Finding& finding : validated().findings) {
      if (finding.message.starts_with(field)) result.push_back(finding.code);
    }
    return result;
  }

  ParticleTable dump() const {
    const std::size_t n = cloud.position.size();
    ParticleTable table;
    table.id.resize(n);
    std::iota(table.id.begin(), table.id.end(), 0);
    const auto put = [&](Quantity quantity, double value) {
      if (stored == Stored::in_float) value = static_cast<float>(value);
      if (stored == Stored::six_digits) {
        value = parse_number(fmt::format("{:.6g}", value)).value_or(0);
      }
      auto& column = table.values.of(quantity);
      if (!column) column.emplace();
      column->push_back(value);
    };
    Random random(9);
    std::vector<std::vector<Term>> terms(n);
    std::vector<double> density(n);
    for (std::size_t i = 0; i < n; ++i) {
      terms[i] = terms_of(i, random);
      density[i] = has_self ? actual.mass * scalar::kernel_value(actual, 0) : 0;
      for (const Term& t : terms[i]) {
        density[i] += t.mass * scalar::kernel_value(actual, length(t.x_ij));
      }
      density[i] = std::max(density[i] * (1 + noise * random.signed_unit()), least_density);
    }
    for (std::size_t i = 0; i < n; ++i) {
      const auto k = [&](std::size_t j) {
        return j < n ? cloud.pressure[j] / (density[j] * density[j]) : 0;
      };
      Vec3d a;
      double count = 0;
      for (const Term& t : terms[i]) {
        const double r = length(t.x_ij);
        a -= force_factor * t.mass * (k(i) + k(t.j)) * scalar::kernel_slope(actual, r) / r * t.x_ij;
        count += t.j < n ? 1 : 0;
      }
      for (int axis = 0; axis < 3; ++axis) {
        put(component(Quantity::x, axis), position(i)[axis] + lag * cloud.velocity[i][axis]);
        put(component(Quantity::vx, axis), cloud.velocity[i][axis]);
        put(component(Quantity::pressure_ax, axis), a[axis]);
      }
      put(Quantity::density, density[i]);
      put(Quantity::pressure, cloud.pressure[i]);
      if (has_counts) put(Quantity::neighbours, count);
    }
    return table;
  }

 private:
  struct Term {
    std::size_t j;
    Vec3d x_ij;
    double mass;
  };

  // Off the cloud's floats, so that a dump in double really is one.
  Vec3d position(std::size_t i) const { return (1 + 1e-9) * cloud.position[i].as<double>(); }

  std::vector<Term> terms_of(std::size_t i, Random& random) const {
    if (has_walls && !walls_) {
      Team team(1);
      walls_ = std::make_shared<Boundary<double>>(converted<double>(cloud.boundary), stated, team);
    }
    std::vector<Term> terms;
    const std::size_t n = cloud.position.size();
    const Vec3d x_i = position(i);
    for (std::size_t j = 0; j < n + (has_walls ? walls_->mass.size() : 0); ++j) {
      if (j < n && std::abs(cloud.position.x[j] - x_i.x) > 1.01 * actual.support) continue;
      const Vec3d x_ij = x_i - (j < n ? position(j) : walls_->position[j - n]);
      if (j == i || length(x_ij) >= actual.support) continue;
      if (j < n && std::abs(random.signed_unit()) < lost_share) continue;
      terms.push_back({j, x_ij, j < n ? actual.mass : walls_->mass[j - n]});
    }
    return terms;
  }

  mutable std::shared_ptr<Boundary<double>> walls_;
};

class Diagnosis : public testing::TestWithParam<int> {
 protected:
  static Port port() {
    constexpr std::array radii{0.025, 0.0013, 0.4};
    const auto k = static_cast<std::size_t>(GetParam());
    return {radii[k % 3], k % 5 == 4 ? 2 : 3, k + 1, static_cast<Stored>((k + k / 3) % 3)};
  }
};

TEST_P(Diagnosis, ARightPortGetsNoFinding) {
  Port right = port();
  right.has_counts = right.has_walls = right.walls_are_given = true;
  const Validation validation = right.validated();
  EXPECT_THAT(validation.findings, IsEmpty());
  EXPECT_THAT(failed(validation.comparison.checks), IsEmpty());
  EXPECT_EQ(validation.comparison.fields.size(), 3);
}

TEST_P(Diagnosis, AForceIsJudgedOnOurDensitiesWhenTheFileHasNone) {
  for (const double factor : {1.0, -1.0}) {
    Port some = port();
    some.force_factor = factor;
    ParticleTable table = some.dump();
    table.values.of(Quantity::density).reset();
    const std::vector<Finding> findings = validate(table, {some.stated}).findings;
    ASSERT_EQ(findings.size(), factor < 0 ? 1 : 0);
    for (const Finding& finding : findings) EXPECT_EQ(finding.code, "sign");
  }
}

TEST_P(Diagnosis, ScaleFactorDownToThreeTenthsOfAPercent) {
  for (const double factor : {1.003, 0.997, 8.0}) {
    Port wrong = port();
    wrong.actual.mass *= factor;
    const std::vector<Finding> findings = wrong.validated().findings;
    ASSERT_FALSE(findings.empty());
    EXPECT_EQ(findings[0].code, "scale-factor");
    EXPECT_NEAR(std::stod(findings[0].message.substr(std::string("density is ").size())), factor,
                1e-4 * factor);
  }
}

TEST_P(Diagnosis, SupportRadius) {
  for (const double factor : {2.0, 0.9, 1.03}) {
    Port wrong = port();
    wrong.has_counts = true;
    wrong.actual.support *= factor;
    EXPECT_THAT(wrong.codes(), ElementsAre("support-radius", "support-radius", "support-radius"))
        << factor;
  }
}

TEST_P(Diagnosis, MissingSelfIsNotBlamedOnTheForceToo) {
  Port wrong = port();
  wrong.has_self = false;
  EXPECT_THAT(wrong.codes(), ElementsAre("missing-self"));
}

TEST_P(Diagnosis, WrongKernel) {
  Port wrong = port();
  wrong.actual.kernel = GetParam() % 2 == 0 ? KernelKind::wendland : KernelKind::mueller;
  EXPECT_THAT(wrong.codes(), ElementsAre("wrong-kernel", "wrong-kernel"));
}

TEST_P(Diagnosis, MissedNeighbours) {
  for (const double share : {0.002, 0.04}) {
    Port wrong = port();
    wrong.has_counts = true;
    wrong.lost_share = share;
    EXPECT_THAT(wrong.codes(),
                ElementsAre("missed-neighbours", "missed-neighbours", "missed-neighbours"))
        << share;
  }
}

TEST_P(Diagnosis, Sign) {
  Port wrong = port();
  wrong.force_factor = -1;
  EXPECT_THAT(wrong.codes(), ElementsAre("sign"));
  wrong.force_factor = -0.5;
  EXPECT_THAT(wrong.codes(), ElementsAre("sign", "scale-factor"));
}

TEST_P(Diagnosis, StaleByOneStep) {
  Port wrong = port();
  wrong.has_counts = true;
  wrong.lag = wrong.cloud.dt;
  EXPECT_THAT(wrong.codes(),
              ElementsAre("stale-by-one-step", "stale-by-one-step", "stale-by-one-step"));
  ValidationRequest told{wrong.stated};
  told.lag = wrong.lag;
  EXPECT_THAT(validate(wrong.dump(), told).findings, IsEmpty());
}

TEST_P(Diagnosis, UnseenBoundary) {
  Port wrong = port();
  wrong.has_walls = true;
  EXPECT_THAT(wrong.codes(), ElementsAre("unseen-boundary", "unseen-boundary"));
}

TEST_P(Diagnosis, FaultsInCombination) {
  Port wrong = port();
  wrong.actual.mass *= 0.5;
  wrong.has_self = false;
  wrong.actual.kernel = KernelKind::wendland;
  EXPECT_THAT(wrong.codes("density"),
              testing::UnorderedElementsAre("scale-factor", "missing-self", "wrong-kernel"));
  wrong = port();
  wrong.actual.mass *= 0.8;
  wrong.lag = wrong.cloud.dt;
  wrong.has_walls = true;
  EXPECT_THAT(wrong.codes("density"),
              ElementsAre("scale-factor", "stale-by-one-step", "unseen-boundary"));
}

TEST_P(Diagnosis, WhatNothingExplainsIsNotGuessedAt) {
  Port noisy = port();
  noisy.noise = 0.01;
  EXPECT_THAT(noisy.codes(), ElementsAre("unexplained"));
  Port clamped = port();
  clamped.least_density = 800;
  EXPECT_THAT(clamped.codes(), ElementsAre("unexplained"));
}

INSTANTIATE_TEST_SUITE_P(Seeds, Diagnosis, testing::Range(0, 6));

TEST(Tolerances, FitTheFilesPrecision) {
  const auto failures = [](Stored stored, double error) {
    Port port(0.025, 3, 1, stored);
    port.actual.mass *= 1 + error;
    return failed(port.validated().comparison.checks);
  };
  // A code in double may hold a constant in float.
  EXPECT_THAT(failures(Stored::in_double, 2e-7), IsEmpty());
  EXPECT_THAT(failures(Stored::in_double, 3e-6), testing::Contains("density"));
  EXPECT_THAT(failures(Stored::in_float, 1e-7), IsEmpty());
  EXPECT_THAT(failures(Stored::in_float, 1e-4), testing::Contains("density"));
  EXPECT_THAT(failures(Stored::six_digits, 2e-6), IsEmpty());
}

TEST(Tolerances, AFileTooCoarseToJudgeDoesNotPass) {
  const Port port(0.025, 3, 1, Stored::in_double);
  ParticleTable table = port.dump();
  for (int axis = 0; axis < 3; ++axis) {
    for (double& x : table.values.of(component(Quantity::x, axis)).value()) {
      x = std::round(x * 1e4) / 1e4;
    }
  }
  const Comparison comparison = validate(table, {port.stated}).comparison;
  EXPECT_THAT(comparison.untested, ElementsAre("density", "pressure-acceleration"));
  EXPECT_THAT(comparison.checks, IsEmpty());
}

}  // namespace
}  // namespace sphbench::test
