// Conventions and slips beyond the drawn ports', most of them met in public codes.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>
#include <functional>
#include <numbers>

#include "kernels/random.hpp"
#include "tests/support/checks.hpp"
#include "verification/dumps/radial.hpp"
#include "verification/ports/validate.hpp"

namespace sphbench::test {
namespace {

using std::numbers::pi;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using Function = std::function<double(double)>;

double wendland(double q) {
  return 7 / pi * std::pow(1 - q, 4) * (1 + 4 * q);
}
double cosine(double q) {
  return (1 + std::cos(pi * q)) / (pi - 4 / pi);
}

Function slope_of(const Function& f) {
  return [f](double q) { return (f(q + 1e-6) - f(q - 1e-6)) / 2e-6; };
}

/// A 2D code with a spacing of 1, a support of 2.4 and a mass of 3.
struct Block {
  static constexpr double mass = 3, support = 2.4;

  explicit Block(double jitter = 0.3) {
    Random random(5);
    for (int row = 0; row < 18; ++row) {
      for (int column = 0; column < 18; ++column) {
        x.push_back(Vec3d{1.0 * column, 1.0 * row, 0} + jitter * random.vector(2));
        v.push_back(random.vector(2));
        p.push_back(2 + random.signed_unit());
        h.push_back(support);
      }
    }
  }

  /// Over the others within `reach`, of term(j, r, x_ij / r).
  template <class Term>
  auto sum(std::size_t i, double reach, const Term& term) const {
    decltype(term(i, 0.0, Vec3d{})) total{};
    for (std::size_t j = 0; j < x.size(); ++j) {
      const double r = length(x[i] - x[j]);
      if (j != i && r < reach) total += term(j, r, (x[i] - x[j]) / r);
    }
    return total;
  }

  void sum_densities(const Function& w = wendland, double cutoff = 1) {
    density.clear();
    for (std::size_t i = 0; i < x.size(); ++i) {
      const double others =
          sum(i, cutoff * h[i], [&](auto, double r, auto) { return w(r / h[i]); });
      density.push_back(mass * (w(0) + others) / (h[i] * h[i]));
    }
  }

  void sum_forces(const Function& slope = slope_of(wendland),
                  const std::vector<double>& omega = {}) {
    const auto side = [&](std::size_t k, double r) {
      return r < h[k] ? p[k] / (density[k] * density[k] * (omega.empty() ? 1 : omega[k])) *
                            slope(r / h[k]) / std::pow(h[k], 3)
                      : 0;
    };
    a.clear();
    for (std::size_t i = 0; i < x.size(); ++i) {
      a.push_back(sum(i, 2 * support, [&](std::size_t j, double r, const Vec3d& e) {
        return -mass * (side(i, r) + side(j, r)) * e;
      }));
    }
  }

  double density_rate(std::size_t i) const {
    return sum(i, support, [&](std::size_t j, double r, const Vec3d& e) {
      return mass * dot(v[i] - v[j], e) * slope_of(wendland)(r / support) / std::pow(support, 3);
    });
  }

  /// `labels` are for x, y, vx, vy, density, pressure, two of acceleration, h and a type.
  ParticleTable table(const std::string& labels =
                          "x,y,vx,vy,density,pressure,pressure_ax,pressure_ay,h,type") const {
    std::string text = labels + '\n';
    for (std::size_t i = 0; i < x.size(); ++i) {
      const Vec3d force = a.empty() ? Vec3d{} : a[i];
      text += fmt::format("{},{},{},{},{},{},{},{},{},{}\n", x[i].x, x[i].y, v[i].x, v[i].y,
                          density[i], a.empty() ? 0 : p[i], force.x, force.y, h[i],
                          type.empty() ? "water" : type[i]);
    }
    Columns columns(validated_quantities(), {});
    columns.allow_any_units();
    return parse_particles(text, "block.csv", columns);
  }

  std::vector<Vec3d> x, v, a;
  std::vector<double> p, h, density;
  std::vector<std::string> type;
};

Validation judged(const ParticleTable& table, const Claims& claims = {},
                  const ParticleTable* next = nullptr) {
  ValidationRequest request;
  request.claims = claims;
  request.next_frame = next;
  return validate(table, request);
}

std::vector<std::string> codes_of(const Validation& validation) {
  std::vector<std::string> codes;
  codes.reserve(validation.findings.size());
  for (const Finding& finding : validation.findings) codes.push_back(finding.code);
  return codes;
}

Block right_block() {
  Block block;
  block.sum_densities();
  block.sum_forces();
  return block;
}

const Claims block_claims{
    2, KernelKind::wendland, {}, Approximate{Block::support}, Approximate{Block::mass}};

TEST(NamedKernels, IntegrateToOneInEachDimension) {
  for (const KernelKind kernel : single_kernels()) {
    for (const int dim : {1, 2, 3}) {
      // The Gaussian's tail is cut off.
      EXPECT_NEAR(integral_of(Radial(Radial::Kind::value, kernel, dim), dim), 1,
                  kernel == KernelKind::gaussian ? 5e-4 : 1e-6)
          << name_of(kernel_names, kernel) << dim;
    }
  }
}

TEST(UnnamedKernel, ASoundOnePassesWithItsMassAndItsPlot) {
  Block block;
  block.sum_densities(cosine);
  block.sum_forces(slope_of(cosine));
  const Validation validation =
      judged(block.table("x,y,vx,vy,density,pressure,pressure_ax,pressure_ay,a,b"));
  EXPECT_THAT(codes_of(validation), IsEmpty());
  EXPECT_EQ(validation.inferred.kernel, "unnamed");
  EXPECT_NEAR(validation.inferred.mass.value_or(0), Block::mass, 1e-3);
  EXPECT_NEAR(validation.inferred.support.value_or(0), Block::support, 1e-3);
  ASSERT_EQ(validation.comparison.charts.size(), 2);
  const Line& port = validation.comparison.charts[0].lines.back();
  for (std::size_t k = 0; k < port.x.size(); ++k) EXPECT_NEAR(port.y[k], cosine(port.x[k]), 1e-3);
}

TEST(UnnamedKernel, IsJudgedLikeAnyOther) {
  Block block;
  block.sum_densities(cosine);
  block.sum_forces(slope_of([](double q) { return -cosine(q); }));
  EXPECT_THAT(codes_of(judged(block.table())), ElementsAre("sign"));
  block.sum_forces();
  EXPECT_THAT(codes_of(judged(block.table())), ElementsAre("gradient-mismatch"));
  block.sum_forces(slope_of(cosine));
  EXPECT_THAT(codes_of(judged(block.table(), {.mass = Approximate{2.7}})),
              ElementsAre("scale-factor", "scale-factor"));
  EXPECT_THAT(codes_of(judged(block.table(), block_claims)),
              ElementsAre("wrong-kernel", "wrong-kernel"));
}

TEST(UnnamedKernel, ASplineWithATypoIsNoKernel) {
  Block block;
  block.sum_densities(
      [](double q) { return q < 0.5 ? 1 - 6 * q * q + 5 * q * q * q : 2 * std::pow(1 - q, 3); });
  const Validation validation = judged(block.table());
  ASSERT_THAT(codes_of(validation), ElementsAre("wrong-kernel", "untested"));
  EXPECT_THAT(validation.findings[0].message, HasSubstr("jumps at 0.5"));
}

TEST(UnusualPort, GradHTermsAreRecognised) {
  Block block;
  for (std::size_t i = 0; i < block.x.size(); ++i) block.h[i] *= 1 + 0.01 * block.x[i].x;
  // Omega from its definition, by a difference in h.
  Block wider = block;
  for (double& h : wider.h) h *= 1 + 1e-7;
  block.sum_densities();
  wider.sum_densities();
  std::vector<double> omega;
  for (std::size_t i = 0; i < block.x.size(); ++i) {
    omega.push_back(1 + (wider.density[i] / block.density[i] - 1) / 2e-7);
  }
  block.sum_forces(slope_of(wendland), omega);
  const Validation validation = judged(block.table());
  EXPECT_THAT(codes_of(validation), IsEmpty());
  EXPECT_THAT(validation.inferred.formulas, Contains(HasSubstr("grad-h")));
}

TEST(UnusualPort, AnotherFactorOfTheDensityOrTheMassIsNamed) {
  Block divided = right_block();
  Block weighed = divided;
  for (std::size_t i = 0; i < divided.x.size(); ++i) {
    divided.a[i] = divided.a[i] / divided.density[i];
    weighed.a[i] = Block::mass * weighed.a[i];
  }
  EXPECT_THAT(codes_of(judged(divided.table())), ElementsAre("force-form"));
  EXPECT_THAT(codes_of(judged(weighed.table())), ElementsAre("force-per-particle"));
  EXPECT_THAT(codes_of(judged(weighed.table(), {.force_per = ForcePer::particle})), IsEmpty());
}

TEST(UnusualPort, ATypedConstantIsAWarningAndAnyOtherFactorAFault) {
  Block block;
  block.sum_densities([](double q) { return wendland(q) * 0.557 / (7 / (4 * pi)); });
  const Validation typed = judged(block.table(), block_claims);
  EXPECT_THAT(failed(typed.comparison.checks), IsEmpty());
  EXPECT_THAT(typed.warnings, ElementsAre(HasSubstr("typing 0.557 ")));
  block.sum_densities([](double q) { return wendland(q) * 0.99994; });
  EXPECT_THAT(codes_of(judged(block.table(), block_claims)), Contains("scale-factor"));
}

TEST(UnusualPort, ASearchThatStopsAtHOrVisitsAPairTwiceIsNamed) {
  Block block;
  block.h.assign(block.h.size(), 4);
  block.sum_densities(wendland, 0.5);
  EXPECT_THAT(codes_of(judged(block.table())), ElementsAre("support-radius", "untested"));
  block = Block();
  block.sum_densities();
  for (const std::size_t i : {40, 200}) {
    block.density[i] += Block::mass *
                        wendland(length(block.x[i] - block.x[i + 1]) / Block::support) /
                        std::pow(Block::support, 2);
  }
  EXPECT_THAT(codes_of(judged(block.table())), ElementsAre("doubled-pairs", "untested"));
}

TEST(UnusualPort, OtherAxesUnitsAndLabelsReadAlike) {
  Block block = right_block();
  const Validation turned =
      judged(block.table("z (px),x (px),vz,vx,rho,p,pressure_az,pressure_ax,hsml,kind"));
  EXPECT_THAT(codes_of(turned), IsEmpty());
  EXPECT_EQ(turned.inferred.dim, 2);
  EXPECT_EQ(turned.comparison.fields.size(), 2);

  const std::string total = "x,y,vx,vy,density,pressure,ax,ay,h,type";
  for (Vec3d& a : block.a) a.y -= 0.1;
  EXPECT_EQ(judged(block.table(total)).inferred.force_form, "symmetric");
  EXPECT_THAT(codes_of(judged(block.table(total))), IsEmpty());
  for (std::size_t i = 0; i < block.a.size(); ++i) block.a[i] -= 0.05 * block.v[i];
  EXPECT_THAT(codes_of(judged(block.table(total))), ElementsAre("untested"));
}

TEST(UnusualPort, WallsThatFitNoModelAreLeftOutAndCounted) {
  Block block = right_block();
  for (std::size_t i = 0; i < block.x.size(); ++i) {
    block.type.emplace_back(i < 18 ? "Boundary" : "Fluid");
    const double r = i < 18 ? 0 : length(block.x[i] - block.x[i % 18]);
    if (r < 1.5) block.a[i].y += 1 / (1 + r);
  }
  const Validation validation = judged(block.table());
  EXPECT_THAT(codes_of(validation), IsEmpty());
  ASSERT_EQ(validation.comparison.fields.size(), 2);
  EXPECT_EQ(validation.comparison.fields[0].particles, 306);
  const std::size_t left_out = 306 - validation.comparison.fields[1].particles;
  EXPECT_THAT(validation.warnings,
              ElementsAre(HasSubstr(fmt::format("{} of 306 particles", left_out))));
  // The interior is still judged.
  for (Vec3d& a : block.a) a = -a;
  EXPECT_THAT(codes_of(judged(block.table())), ElementsAre("sign"));
}

TEST(UnusualPort, ALatticeShowsNoFormulaButIsHeldToClaims) {
  Block block(0);
  block.sum_densities();
  block.sum_forces();
  const Validation unstated = judged(block.table());
  EXPECT_THAT(unstated.comparison.checks, IsEmpty());
  EXPECT_EQ(unstated.inferred.kernel, std::nullopt);
  EXPECT_THAT(codes_of(judged(block.table(), block_claims)), IsEmpty());
  block.sum_densities([](double q) { return q > 0 ? wendland(q) : 0; });
  block.sum_forces();
  EXPECT_THAT(codes_of(judged(block.table(), block_claims)), ElementsAre("missing-self"));
}

class TwoFrames : public testing::Test {
 protected:
  TwoFrames() {
    for (const Vec3d& x : first.x) first.density.push_back(3 + 0.02 * std::sin(x.x + x.y / 2));
    first.sum_forces();
  }

  /// One step, with the rate taken at `stage` of it, times `factor`.
  Validation after_step(double dt, double stage, double factor) const {
    Block between = first;
    Block next = first;
    for (std::size_t i = 0; i < first.x.size(); ++i) {
      between.x[i] += stage * dt * first.v[i];
      next.x[i] += dt * first.v[i];
    }
    for (std::size_t i = 0; i < first.x.size(); ++i)
      next.density[i] += factor * dt * between.density_rate(i);
    const ParticleTable later = next.table();
    return judged(first.table(), {}, &later);
  }

  Block first;
};

TEST_F(TwoFrames, JudgeWhatOneCannot) {
  EXPECT_THAT(judged(first.table()).comparison.untested, ElementsAre("density"));
  for (const double stage : {0.0, 0.5, 1.0, 0.3}) {
    const Validation validation = after_step(0.02, stage, 1);
    EXPECT_THAT(codes_of(validation), IsEmpty()) << stage;
    EXPECT_EQ(validation.comparison.checks.back().name, "density-change");
    // Only an unknown stage needs the looser limit, and that is said.
    EXPECT_EQ(validation.warnings.size(), stage == 0.3 ? 1 : 0);
  }
}

TEST_F(TwoFrames, FailAWrongContinuityEquation) {
  for (const double stage : {0.0, 0.3}) {
    for (const auto& [factor, code] :
         {std::pair(-1.0, "sign"), {stage == 0 ? 1.03 : 1.2, "scale-factor"}}) {
      const Validation validation = after_step(0.02, stage, factor);
      EXPECT_THAT(codes_of(validation), ElementsAre(code)) << stage;
      EXPECT_FALSE(failed(validation.comparison.checks).empty());
    }
  }
  Block next = first;
  for (std::size_t i = 0; i < next.x.size(); ++i) {
    next.x[i] += 0.02 * next.v[i];
    next.density[i] += 0.01 * next.v[i].x * next.v[i].y;
  }
  const ParticleTable later = next.table();
  EXPECT_THAT(codes_of(judged(first.table(), {}, &later)), ElementsAre("unexplained"));
  const ParticleTable earlier = first.table();
  EXPECT_THROW(judged(later, {}, &earlier), InputError);
}

}  // namespace
}  // namespace sphbench::test
