// Conventions and slips beyond the drawn ports', most of them met in public codes.

#include <gmock/gmock.h>

#include "tests/ports/block.hpp"
#include "tests/support/checks.hpp"
#include "verification/dumps/radial.hpp"

namespace sphbench::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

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

TEST(UnusualPort, AWideSupportIsFound) {
  Block block;
  block.h.assign(block.h.size(), 6.5);
  block.sum_densities();
  const Validation validation = judged(block.table("x,y,vx,vy,density,a,b,c,d,e"));
  EXPECT_THAT(codes_of(validation), IsEmpty());
  EXPECT_EQ(validation.inferred.support, 6.5);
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

TEST(UnusualPort, ParticlesThatWereNeverComputedAreNotTakenForWalls) {
  Block block = right_block();
  std::fill(block.a.end() - 18, block.a.end(), Vec3d{});
  const Validation validation = judged(block.table());
  ASSERT_THAT(codes_of(validation), ElementsAre("unexplained"));
  EXPECT_THAT(validation.findings[0].message, HasSubstr("18 of those have the one size 0"));
  block.sum_densities();
  std::fill(block.density.end() - 18, block.density.end(), 3);
  block.sum_forces();
  EXPECT_THAT(codes_of(judged(block.table())), ElementsAre("unexplained"));
}

TEST(UnusualPort, WallsThatPullAreNamed) {
  Block block = right_block();
  for (std::size_t i = 0; i < block.x.size(); ++i) {
    block.type.emplace_back(i < 18 ? "wall" : "fluid");
    block.a[i] += block.sum(i, Block::support, [&](std::size_t j, double r, const Vec3d& e) {
      const double bracket =
          block.p[i] / std::pow(block.density[i], 2) + block.p[j] / std::pow(block.density[j], 2);
      return (j < 18 ? 2 : 0) * Block::mass * bracket * slope_of(wendland)(r / Block::support) /
             std::pow(Block::support, 3) * e;
    });
  }
  EXPECT_THAT(codes_of(judged(block.table())), ElementsAre("wall-model"));
}

TEST(UnusualPort, AGuardedDirectionPassesAndTheOwnDensityForTheOthersFails) {
  Block block = right_block();
  const auto sum_forces = [&](double guard, bool own_density) {
    for (std::size_t i = 0; i < block.x.size(); ++i) {
      block.a[i] = block.sum(i, Block::support, [&](std::size_t j, double r, const Vec3d& e) {
        const double bracket =
            (block.p[i] + block.p[j]) / (block.density[i] * block.density[own_density ? i : j]);
        return -Block::mass * bracket * slope_of(wendland)(r / Block::support) /
               std::pow(Block::support, 3) * r / (r + guard) * e;
      });
    }
  };
  sum_forces(1e-3, false);
  EXPECT_THAT(judged(block.table()).inferred.formulas, Contains(HasSubstr("x_ij / (r + 0.001)")));
  EXPECT_THAT(codes_of(judged(block.table())), IsEmpty());
  sum_forces(0, true);
  EXPECT_THAT(codes_of(judged(block.table())), ElementsAre("force-form"));
}

TEST(UnnamedKernel, AShiftedGaussianGoesWithTheGaussiansSlope) {
  const Function shifted = [](double q) {
    return 9 / pi * (std::exp(-9 * q * q) - std::exp(-9.0)) / (1 - 10 * std::exp(-9.0));
  };
  Block block;
  block.sum_densities(shifted);
  block.sum_forces(slope_of(shifted));
  EXPECT_THAT(codes_of(judged(block.table(), {.mass = Approximate{Block::mass}})), IsEmpty());
}

TEST(UnnamedKernel, IsNotGuessedAtNearALattice) {
  Block block(0.002);
  block.sum_densities(cosine);
  block.sum_forces(slope_of(cosine));
  EXPECT_THAT(codes_of(judged(block.table())), ElementsAre("untested", "untested"));
}

TEST(UnusualPort, ADensityIntegratedFromALatticeIsNoFaultySum) {
  for (const double moved : {0.003, 0.03}) {
    Block start(0);
    Block block(moved);
    start.sum_densities();
    block.sum_densities();
    for (std::size_t i = 0; i < block.x.size(); ++i)
      block.density[i] += Block::mass - start.density[i];
    block.sum_forces();
    const Validation validation = judged(block.table());
    EXPECT_THAT(codes_of(validation), ElementsAre("untested")) << moved;
    EXPECT_EQ(validation.inferred.density_form, "integrated");
    EXPECT_EQ(validation.inferred.force_form, "symmetric");
  }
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
