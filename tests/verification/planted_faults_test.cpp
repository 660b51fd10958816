// Whole runs with a fault in them: each must turn a verdict red.

#include <gmock/gmock.h>

#include "solvers/setup/initial_state.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/faulty_backend.hpp"
#include "verification/runs/equivalence.hpp"
#include "verification/runs/run.hpp"

namespace sphbench::test {
namespace {

using testing::Contains;
using testing::IsEmpty;
using testing::IsSupersetOf;

RunRequest request_for(const char* scene, double particles) {
  RunRequest request;
  request.builtin = &find_scene(scene);
  request.scene = request.builtin->with_particles(particles);
  request.backend = find_backend("auto");
  return request;
}

RunRecord judged(const RunRequest& request, const InitialState& initial) {
  RunRecord run = run_scene(request, initial);
  judge_run(request, run);
  return run;
}

std::vector<std::string> failures(const RunRequest& request) {
  return failed(judged(request, make_initial_state(request.scene)).checks);
}

TEST(PlantedFault, NoneLeavesEveryVerdictGreen) {
  EXPECT_THAT(failures(request_for("breaking-dam", 1000)), IsEmpty());
  EXPECT_THAT(failures(request_for("surface-tension-cube", 1728)), IsEmpty());
}

TEST(PlantedFault, LeakingWall) {
  RunRequest request = request_for("breaking-dam", 1000);
  request.scene.wall_barrier = false;
  InitialState initial = make_initial_state(request.scene);
  const VectorField<double> walls = std::exchange(initial.boundary, {});
  for (std::size_t b = 0; b < walls.size(); ++b) {
    if (length(walls[b] - Vec3d{1, 0, 1.25}) > 0.5) initial.boundary.push_back(walls[b]);
  }
  const RunRecord run = judged(request, initial);
  EXPECT_THAT(failed(run.checks), Contains("escaped"));
  EXPECT_THAT(run.failure, testing::HasSubstr("through a wall at step"));
  EXPECT_EQ(run.failure_kind, FailureKind::leak);
}

TEST(PlantedFault, NoTension) {
  RunRequest request = request_for("surface-tension-cube", 1728);
  request.scene.cohesion = 0;
  EXPECT_THAT(failures(request), Contains("radius-spread"));
  request.scene.agitation = 0;
  EXPECT_THAT(failures(request), IsSupersetOf({"radius-spread", "shape"}));
}

TEST(PlantedFault, ACubeThatOnlyRoundsItsCorners) {
  RunRequest request = request_for("surface-tension-cube", 1728);
  request.scene.agitation = 0;
  request.scene.viscosity.coefficient = 0.1;
  EXPECT_THAT(failures(request), testing::ElementsAre("shape"));
}

TEST(PlantedFault, AForceFromOutside) {
  RunRequest request = request_for("surface-tension-cube", 216);
  request.scene.gravity.y = -1e-5;
  EXPECT_THAT(failures(request), Contains("linear-momentum"));
}

TEST(PlantedFault, AViscosityThatBrakesRotation) {
  RunRequest request = request_for("surface-tension-cube", 216);
  request.scene.viscosity = {ViscosityModel::mueller, 0.001};
  EXPECT_THAT(failures(request), Contains("angular-momentum"));
  EXPECT_THAT(failures(request), testing::Not(Contains("linear-momentum")));
}

TEST(PlantedFault, ASolveThatStopsTooSoon) {
  RunRequest request = request_for("resting-pillar", 4000);
  request.settings.max_iterations = 2;
  request.scene.settle_time = 0;
  request.scene.duration = 1;
  const RunRecord run = judged(request, make_initial_state(request.scene));
  EXPECT_THAT(failed(run.checks), IsSupersetOf({"mean-compression", "volume-drift",
                                                "surface-oscillation", "residual-speed"}));
  EXPECT_GT(run.capped_steps, run.steps / 2);
}

class PlantedBackendFault : public testing::Test {
 protected:
  void SetUp() override {
    if (!FaultyBackend::available()) GTEST_SKIP() << "no SIMD back end";
  }
};

TEST_F(PlantedBackendFault, WrongSign) {
  FaultyBackend faulty;
  faulty.flip_pressure_force();
  RunRequest request = request_for("breaking-dam", 1000);
  request.backend = faulty.backend();
  EXPECT_THAT(failures(request), Contains("blow-up"));
}

TEST_F(PlantedBackendFault, WrongNormalisationLosesVolumeOrGainsEnergy) {
  FaultyBackend faulty;
  RunRequest request = request_for("breaking-dam", 1000);
  request.backend = faulty.backend();
  faulty.scale_kernel<750>();
  EXPECT_THAT(failures(request), Contains("volume"));
  faulty.scale_kernel<1050>();
  EXPECT_THAT(failures(request), Contains("energy-gain"));
}

TEST_F(PlantedBackendFault, EquivalenceFailsOverShortAndLongHorizons) {
  FaultyBackend faulty;
  faulty.scale_kernel<900>();
  const std::vector<EquivalenceRecord> records =
      check_equivalence({{find_backend("auto"), faulty.backend()}, {SolverSettings{}}, 400});
  EXPECT_THAT(failed(records[0].checks), IsEmpty());
  EXPECT_THAT(failed(records[1].checks),
              IsSupersetOf({"steps/iisph", "steps/iisph-accurate", "aggregates/iisph"}));
}

}  // namespace
}  // namespace sphbench::test
