#include "verification/pass_equivalence.hpp"

#include <gmock/gmock.h>

#include <set>

#include "tests/support/checks.hpp"
#include "tests/support/faulty_backend.hpp"
#include "verification/pass_table.hpp"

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
      conventions.support = scale * (inputs.size() % 2 == 0 ? 2 : 2.6);
      inputs.push_back(jittered_cloud(150 + inputs.size(), conventions, inputs.size(), 0.45));
    }
  }
  for (const EquivalenceRecord& record : check_passes(available_backends(), inputs, 2)) {
    EXPECT_THAT(failed(record.checks), IsEmpty()) << record.backend;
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
  static void expect_caught(simd::TileFunction<Pass> /*signature*/, std::set<std::string>& caught) {
    FaultyBackend faulty;
    faulty.replace<Pass>([](const Pass& pass, const simd::TileJob& job) {
      simd::TileJob shorter = job;
      shorter.particles.end -= job.particles.size() / 2;
      return FaultyBackend::sound().function_for<Pass>()(pass, shorter);
    });
    const std::vector<std::string> names = failures(faulty);
    ASSERT_FALSE(names.empty()) << typeid(Pass).name();
    caught.insert(names[0]);
  }
};

TEST_F(PlantedPassFault, EveryCompiledPassHasARowThatCatchesIt) {
  std::set<std::string> caught;
  std::apply([&](auto... function) { (expect_caught(function, caught), ...); },
             FaultyBackend::sound().passes);
  EXPECT_EQ(caught.size(), pass_table().size());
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

TEST_F(PlantedPassFault, NormalisationOffByATenthOfAPercent) {
  FaultyBackend faulty;
  faulty.scale_kernel<1001>();
  EXPECT_THAT(failures(faulty), Contains("pass/density"));
}

}  // namespace
}  // namespace sphbench::test
