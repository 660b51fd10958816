#include "verification/passes/pass_equivalence.hpp"

#include <gmock/gmock.h>

#include <set>

#include "kernels/base/random.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/faulty_backend.hpp"
#include "verification/passes/pass_table.hpp"

namespace sphbench::test {
namespace {

using testing::Contains;
using testing::IsEmpty;

TEST(PassEquivalence, HoldsForEveryBackendKernelAndSupport) {
  std::vector<PassInputs> inputs;
  for (const int dim : {2, 3}) {
    for (const auto& kernel : kernel_names) {
      const double scale = dim == 2 ? 0.003 : 0.05;
      Conventions conventions = Conventions::for_spacing(scale, dim);
      conventions.kernel = kernel.value;
      for (const double spacings : {2.0, 2.6, 3.0}) {
#ifdef SPHBENCH_EMULATED
        // An emulator is fifty times slower, and no instruction depends on the support.
        if (spacings == 2.6) continue;
#endif
        conventions.support = scale * spacings;
        inputs.push_back(jittered_cloud(150 + inputs.size(), conventions, inputs.size(), 0.45));
      }
    }
  }
  for (const EquivalenceRecord& record : check_passes(available_backends(), inputs, 2)) {
    EXPECT_THAT(failed(record.checks), IsEmpty()) << record.backend;
  }
}

PassInputs cloud_with_borderline_pairs() {
  PassInputs cloud = jittered_cloud(512, Conventions::for_spacing(0.05), 7);
  Random random(7);
  for (std::size_t i = 1; i < cloud.position.size(); i += 2) {
    const Vec3d direction = random.vector(3);
    const Vec3d reach = cloud.conventions.support / length(direction) * direction;
    cloud.position.set(i, (cloud.position[i - 1].as<double>() + reach).as<float>());
    // So the pair matters: it wakes a slow particle, and it closes in within the step.
    cloud.velocity.set(i, 10.0F * cloud.velocity[i]);
    cloud.predicted_position.set(i, cloud.predicted_position[i - 1] + 0.8F * reach.as<float>());
  }
  return cloud;
}

TEST(PassEquivalence, HoldsWherePairsLieWithinRoundingOfTheSupport) {
  const std::vector inputs{cloud_with_borderline_pairs()};
  for (const EquivalenceRecord& record : check_passes(available_backends(), inputs, 1)) {
    EXPECT_THAT(failed(record.checks), IsEmpty()) << record.backend;
  }
}

TEST(PassEquivalence, HoldsWherePairsLieOnTheGaussiansJump) {
  Conventions conventions = Conventions::for_spacing(0.05);
  conventions.kernel = KernelKind::gaussian;
  for (const auto member :
       {&PassInputs::position, &PassInputs::predicted_position, &PassInputs::boundary}) {
    PassInputs cloud = jittered_cloud(512, conventions, 3);
    VectorField<float>& x = cloud.*member;
    Random random(3);
    for (std::size_t i = 1; i < x.size(); i += 2) {
      const Vec3d direction = random.vector(3);
      const Vec3d reach = conventions.support / length(direction) * direction;
      x.set(i, (x[i - 1].as<double>() + reach).as<float>());
    }
    for (const EquivalenceRecord& record : check_passes(available_backends(), {&cloud, 1}, 1)) {
      EXPECT_THAT(failed(record.checks), IsEmpty()) << record.backend;
    }
  }
}

TEST(PassEquivalence, OnlyParticlesOfBorderlinePairsAreNudged) {
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    PassInputs cloud = jittered_cloud(64, Conventions::for_spacing(0.0625), seed);
    cloud.position.set(0, {4, 4, 4});
    cloud.position.set(1, {4.125F, 4, 4});
    cloud.position.set(2, {5, 5, 5});
    cloud.boundary.push_back({5, 5.125F, 5});
    const PassInputs cleared = without_borderline_pairs(cloud);
    for (std::size_t i = 0; i < 64; ++i) {
      const float moved = length(cleared.position[i] - cloud.position[i]);
      EXPECT_EQ(moved > 0, i < 3) << i;
      EXPECT_LT(moved, 1e-3);
    }
    EXPECT_GT(std::abs(length(cleared.position[0] - cleared.position[1]) - 0.125), 1e-7);
    EXPECT_GT(std::abs(length(cleared.position[2] - Vec3<float>{5, 5.125F, 5}) - 0.125), 1e-7);
  }
}

class PlantedPassFault : public testing::Test {
 protected:
  void SetUp() override {
    if (!FaultyBackend::available()) GTEST_SKIP() << "no SIMD back end";
  }

  static std::vector<std::string> failures(const FaultyBackend& faulty) {
    static const std::vector inputs{jittered_cloud(125, Conventions::for_spacing(0.05), 5)};
    return failed(check_passes(std::vector{faulty.backend()}, inputs, 1)[0].checks);
  }

  /// The pass forgets the second half of each tile.
  template <class Pass>
  static void expect_caught(simd::TileFunction<Pass> /*signature*/, std::set<std::string>& first,
                            std::set<std::string>& all) {
    FaultyBackend faulty;
    faulty.replace<Pass>([](const Pass& pass, const simd::TileJob& job) {
      simd::TileJob shorter = job;
      shorter.particles.end -= job.particles.size() / 2;
      return FaultyBackend::sound().function_for<Pass>()(pass, shorter);
    });
    const std::vector<std::string> names = failures(faulty);
    ASSERT_FALSE(names.empty()) << typeid(Pass).name();
    first.insert(names[0]);
    all.insert(names.begin(), names.end());
  }

  /// The pass's results are a thousandth too large.
  template <template <class> class Pass>
  static std::vector<std::string> failures_if_scaled() {
    FaultyBackend faulty;
    faulty.replace<Pass<float>>([](const Pass<float>& pass, const simd::TileJob& job) {
      const Tally tally = FaultyBackend::sound().function_for<Pass<float>>()(pass, job);
      for (Index i = job.particles.begin; i < job.particles.end; ++i)
        scale(pass.result().values, i);
      return tally;
    });
    return failures(faulty);
  }
  static void scale(float* values, Index i) { values[i] *= 1.001F; }
  static void scale(Vectors<float> values, Index i) { values.set(i, 1.001F * values[i]); }

  /// The pass takes one argument as zero, null or false.
  template <class Pass, auto Member>
  static std::vector<std::string> failures_without() {
    FaultyBackend faulty;
    faulty.replace<Pass>([](const Pass& pass, const simd::TileJob& job) {
      Pass forgetful = pass;
      forgetful.*Member = {};
      return FaultyBackend::sound().function_for<Pass>()(forgetful, job);
    });
    return failures(faulty);
  }
};

TEST_F(PlantedPassFault, EveryCompiledPassHasARowThatCatchesIt) {
  std::set<std::string> first, all;
  std::apply([&](auto... function) { (expect_caught(function, first, all), ...); },
             FaultyBackend::sound().passes);
  EXPECT_EQ(first.size(), pass_table().size());
  EXPECT_EQ(all.size(), checked_passes().size());
}

TEST_F(PlantedPassFault, APassOfTheAccuratePresetOffByATenthOfAPercent) {
  EXPECT_THAT(failures_if_scaled<WallPressure>(), Contains("pass/wall-pressure"));
  EXPECT_THAT(failures_if_scaled<WallForce>(), Contains("pass/wall-force"));
  EXPECT_THAT(failures_if_scaled<WallLoad>(), Contains("pass/wall-load"));
  EXPECT_THAT(failures_if_scaled<WallVelocity>(), Contains("pass/wall-velocity"));
  EXPECT_THAT(failures_if_scaled<WallFriction>(), Contains("pass/wall-friction"));
  EXPECT_THAT(failures_if_scaled<WallDrag>(), Contains("pass/wall-drag"));
  EXPECT_THAT(failures_if_scaled<DensityGradient>(), Contains("pass/density-gradient"));
  EXPECT_THAT(failures_if_scaled<DensityDiffusion>(), Contains("pass/density-diffusion"));
  EXPECT_THAT(failures_if_scaled<Shifting>(), Contains("pass/shifting"));
  EXPECT_THAT(failures_if_scaled<MorrisViscosity>(), Contains("pass/morris-viscosity"));
}

TEST_F(PlantedPassFault, AForgottenArgument) {
  using testing::ElementsAre;
  EXPECT_THAT((failures_without<EquationOfState<float>, &EquationOfState<float>::least_pressure>()),
              ElementsAre("pass/equation-of-state-unclamped"));
  EXPECT_THAT((failures_without<IsphDiagonal<float>, &IsphDiagonal<float>::walls_have_pressure>()),
              ElementsAre("pass/isph-diagonal-extrapolated"));
  EXPECT_THAT((failures_without<WallPressure<float>, &WallPressure<float>::least_pressure>()),
              ElementsAre("pass/wall-pressure-mixture"));
  EXPECT_THAT((failures_without<WallPressure<float>, &WallPressure<float>::mass_ratio>()),
              ElementsAre("pass/wall-pressure-mixture"));
  EXPECT_THAT((failures_without<WallPressure<float>, &WallPressure<float>::gravity_share>()),
              Contains("pass/wall-pressure"));
  EXPECT_THAT((failures_without<WallForce<float>, &WallForce<float>::mass_ratio>()),
              ElementsAre("pass/wall-force-mixture"));
  EXPECT_THAT((failures_without<WallFriction<float>, &WallFriction<float>::mass_ratio>()),
              ElementsAre("pass/wall-friction-mixture"));
  EXPECT_THAT((failures_without<Shifting<float>, &Shifting<float>::surface_fill>()),
              ElementsAre("pass/shifting"));

  FaultyBackend faulty;
  faulty.replace<IisphJacobi<float>>([](const IisphJacobi<float>& pass, const simd::TileJob& job) {
    IisphJacobi<float> clamped = pass;
    clamped.relaxation.least_pressure = 0;
    return FaultyBackend::sound().function_for<IisphJacobi<float>>()(clamped, job);
  });
  EXPECT_THAT(failures(faulty), ElementsAre("pass/iisph-jacobi-unclamped"));
}

TEST_F(PlantedPassFault, WrongSign) {
  FaultyBackend faulty;
  EXPECT_THAT(failures(faulty), IsEmpty());
  faulty.flip_pressure_force();
  EXPECT_THAT(failures(faulty), testing::ElementsAre("pass/pressure-acceleration"));
}

TEST_F(PlantedPassFault, DroppedNeighbour) {
  FaultyBackend faulty;
  faulty.drop_neighbour();
  EXPECT_THAT(failures(faulty), testing::IsSupersetOf({"neighbours", "pass/density"}));
}

TEST_F(PlantedPassFault, SearchRadiusTenRoundingsShort) {
  FaultyBackend faulty;
  faulty.shorten_search<10>();
  const std::vector inputs{cloud_with_borderline_pairs()};
  EXPECT_THAT(failed(check_passes(std::vector{faulty.backend()}, inputs, 1)[0].checks),
              testing::ElementsAre("neighbours"));
}

TEST_F(PlantedPassFault, NormalisationOffByATenthOfAPercent) {
  FaultyBackend faulty;
  faulty.scale_kernel<1001>();
  EXPECT_THAT(failures(faulty), Contains("pass/density"));
}

}  // namespace
}  // namespace sphbench::test
