// Each check of sphere-surface passes, and fails on a fault of its own.

#include <gmock/gmock.h>

#include "surface/refinement.hpp"
#include "surface/samples.hpp"
#include "tests/support/checks.hpp"
#include "verification/judges/sphere_surface.hpp"

namespace sphbench::test {
namespace {

using testing::ElementsAre;

template <class Spoil>
std::vector<std::string> failed_after(const Spoil& spoil) {
  static const SphereSurfaces sound = build_sphere_surfaces(0, find_backend("auto"), 2);
  SphereSurfaces surfaces = sound;
  spoil(surfaces);
  RunRecord run;
  judge_sphere_surfaces(surfaces, run);
  return failed(run.checks);
}

TEST(SphereSurface, PassesOnEachBackend) {
  for (const Backend& backend : available_backends()) {
    const RunRecord run = examine_sphere_surface(4000, backend, 2);
    EXPECT_EQ(run.checks.size(), 10);
    EXPECT_THAT(failed(run.checks), testing::IsEmpty()) << backend.name;
    EXPECT_NEAR(static_cast<double>(run.particles), 4000, 40);
  }
}

TEST(SphereSurface, BentNormalsAndASmallRadiusFailTheSixPoints) {
  EXPECT_THAT(failed_after([](SphereSurfaces& s) {
                surface::Points six = surface::six_points(2.12);
                six.normal[0] = {0.995F, 0.1F, 0};
                s.six_refined = surface::refine(six, {4});
              }),
              ElementsAre("six-points-off-sphere"));
  EXPECT_THAT(failed_after([](SphereSurfaces& s) {
                s.six_refined = surface::refine(surface::six_points(1.5), {4});
              }),
              ElementsAre("six-points-gap"));
}

TEST(SphereSurface, WrongThresholdsFailTheDetection) {
  const auto with_threshold = [](double threshold) {
    return failed_after([&](SphereSurfaces& s) {
      Team team(1);
      s.detection = surface::detect(s.bodies[1].particles, s.conventions, find_backend("auto"),
                                    team, {}, {threshold, threshold});
    });
  };
  EXPECT_THAT(with_threshold(0.35), ElementsAre("outer-particles-missed"));
  EXPECT_THAT(with_threshold(0.04), ElementsAre("inner-particles-detected"));
}

TEST(SphereSurface, ASwollenOrTornMeshFails) {
  EXPECT_THAT(failed_after([](SphereSurfaces& s) {
                for (SphereSurfaces::Body& body : s.bodies) {
                  for (Vec3d& x : body.mesh.vertices) x = 1.02 * x;
                }
              }),
              ElementsAre("ball-volume", "disordered-ball-volume", "box-volume"));
  EXPECT_THAT(failed_after([](SphereSurfaces& s) { s.bodies[0].mesh.triangles.pop_back(); }),
              ElementsAre("unpaired-edges"));
  EXPECT_THAT(failed_after([](SphereSurfaces& s) {
                std::swap(s.bodies[2].mesh.triangles[0][0], s.bodies[2].mesh.triangles[0][1]);
              }),
              ElementsAre("unpaired-edges"));
}

TEST(SphereSurface, TheWrongFormFailsTheDrops) {
  EXPECT_THAT(failed_after([](SphereSurfaces& s) { s.drops_corrected = s.drops_uncorrected; }),
              ElementsAre("corrected-blobs"));
  EXPECT_THAT(failed_after([](SphereSurfaces& s) { s.drops_uncorrected = s.drops_corrected; }),
              ElementsAre("uncorrected-blob-missing"));
}

}  // namespace
}  // namespace sphbench::test
