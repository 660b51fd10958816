// Detection and refinement.

#include <gmock/gmock.h>

#include <numbers>

#include "kernels/base/random.hpp"
#include "surface/detection.hpp"
#include "surface/interpolation.hpp"
#include "surface/refinement.hpp"
#include "surface/samples.hpp"
#include "surface/spacing.hpp"
#include "tests/support/backends.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/property.hpp"

namespace sphbench::test {
namespace {

using namespace surface;

const Conventions water = Conventions::for_spacing(0.05);

Detection detected(const VectorField<double>& position, const Conventions& c = water,
                   const Backend& backend = find_backend("auto")) {
  Team team(2);
  return detect(position, c, backend, team);
}

struct Child {
  Vec3<float> offset, normal;
};

/// NaN where there is none.
Child child_of(const Vec3<float>& to_second, const Vec3<float>& n1, const Vec3<float>& n2,
               float radius) {
  const auto spread = [](const Vec3<float>& v) {
    return lanes_of([&](std::size_t /*lane*/) { return v; });
  };
  const Children children = interpolate(spread(to_second), spread(n1), spread(n2), radius);
  if (children.exists[0] == 0) return {{NAN, NAN, NAN}, {}};
  return {in_lane(children.offset, 0), in_lane(children.normal, 0)};
}

class Detecting : public OnEachBackend {};
SPHBENCH_ON_EACH_BACKEND(Detecting);

TEST_P(Detecting, FindsTheOuterLayerOfTheThesisColumnWhereverItIs) {
  VectorField<double> column = box_of({10, 30, 10}, water);
  for (double& x : column.x) x += 1e6;
  const Detection found = detected(column, water, backend());
  ASSERT_EQ(found.particle.size(), 1208);
  for (std::size_t k = 0; k < found.particle.size(); ++k) {
    EXPECT_EQ(found.points.position[k], column[found.particle[k]]);
    const Vec3d outward = found.points.position[k] - Vec3d{1e6 + 0.25, 0.75, 0.25};
    EXPECT_GT(dot(found.points.normal[k].as<double>(), outward), 0.2);
  }
}

TEST_P(Detecting, FindsTheOutlineIn2D) {
  const Conventions flat = Conventions::for_spacing(0.05, 2);
  const Points points = refine(detected(box_of({10, 20, 1}, flat), flat, backend()).points, {0});
  EXPECT_EQ(points.size(), 10 * 20 - 8 * 18);
  const Points refined = refine(points);
  EXPECT_GT(refined.size(), 3 * points.size());
  for (const Vec3d& x : refined.position) EXPECT_EQ(x.z, 0);
}

TEST_P(Detecting, AnIsolatedParticleIsOnTheSurfaceAndStaysOnePoint) {
  VectorField<double> position = box_of({1, 1, 1}, water);
  position.push_back({1e6, 0, 0});
  const Detection found = detected(position, water, backend());
  EXPECT_EQ(found.isolated, 2);
  EXPECT_EQ(found.points.normal, Field<Vec3<float>>(2));
  EXPECT_EQ(refine(found.points).size(), 2);
  EXPECT_EQ(refine(detected({}, water, backend()).points).size(), 0);
}

TEST_P(Detecting, TheLowerThresholdKeepsOnlyWhatWasOnTheSurface) {
  // Each particle of a pair is half their distance from the centre of mass.
  const auto count = [](double offset, const std::vector<bool>& was_surface) {
    VectorField<double> pair(2);
    pair.x[1] = 2 * offset * water.support;
    Team team(1);
    const Detection found = detect(pair, water, backend(), team, was_surface);
    return std::pair(found.particle, found.retained);
  };
  using testing::Pair;
  EXPECT_THAT(count(0.14, {}), Pair(testing::SizeIs(2), 0));
  EXPECT_THAT(count(0.12, {}), Pair(testing::IsEmpty(), 0));
  EXPECT_THAT(count(0.12, {false, true}), Pair(testing::ElementsAre(1), 1));
  EXPECT_THAT(count(0.10, {true, true}), Pair(testing::IsEmpty(), 0));
}

TEST(Interpolation, AChildLiesOnItsParentsSphereFromInsideOrOutside) {
  expect_property([](unsigned seed, bool hollow) {
    Random random(seed);
    const auto unit = [](const Vec3d& v) { return (v / length(v)).as<float>(); };
    const Vec3<float> p1 = unit(random.vector(3));
    const Vec3<float> p2 = unit(p1.as<double>() + 0.5 * random.vector(3));
    const float side = hollow ? -1 : 1;
    const Child child = child_of(p2 - p1, side * p1, side * p2, 2);
    RC_ASSERT(std::abs(length(p1 + child.offset) - 1) < 1e-4F);
    RC_ASSERT(length(side * child.normal - (p1 + child.offset)) < 1e-4F);
  });
}

TEST(Interpolation, KeepsEdgesLimitsBulgesAndSkipsOtherSurfaces) {
  const Vec3<float> along{1, 0, 0};
  const Vec3<float> up{0, 1, 0};
  const auto height = [&](const Vec3<float>& n1, const Vec3<float>& n2) {
    return child_of(along, n1, n2, 1).offset.y;
  };
  EXPECT_EQ(height(up, {0.6F, 0.8F, 0}), 0);
  EXPECT_NEAR(height({-0.8F, 0.6F, 0}, {0.8F, 0.6F, 0}), max_displacement, 1e-6);
  EXPECT_TRUE(std::isnan(height(up, -up)));
  EXPECT_TRUE(std::isnan(height(-along, along)));
  EXPECT_DOUBLE_EQ(radius_factor, std::hypot(max_displacement, 0.5));
}

TEST(Refinement, AtTheThesisRadiusSixPointsFillThreeGreatCircles) {
  const Points points = refine(six_points(1.001 * std::numbers::sqrt2));
  EXPECT_EQ(points.size(), 6 + 12 * 7);
  for (const Vec3d& x : points.position) {
    EXPECT_NEAR(length(x), 1, 1e-6);
    EXPECT_NEAR(x.x * x.y * x.z, 0, 1e-6);
  }
}

TEST(Refinement, IncrementalNeighboursEqualBruteForce) {
  for (const int steps : {1, 2}) {
    const Points points = refine(detected(ball_of(60, water, 0.3)).points, {steps, 0.2, true});
    for (Index i = 0; i < points.size(); ++i) {
      std::vector<Index> expected;
      for (Index j = 0; j < points.size(); ++j) {
        const double distance = length(points.position[i] - points.position[j]);
        if (j != i && distance < points.radius) expected.push_back(j);
      }
      std::vector<Index> found(points.neighbours_of(i).begin(), points.neighbours_of(i).end());
      std::sort(found.begin(), found.end());
      ASSERT_EQ(found, expected) << "point " << i << " after " << steps;
    }
  }
}

TEST(Refinement, CollisionsKeepPointsApartAndTheGivenOnesInPlace) {
  const Points given = detected(ball_of(100, water, 0.2)).points;
  const auto closest_pair = [](const Points& points) {
    double closest = 1;
    for (std::size_t i = 0; i < points.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        closest = std::min(closest, length(points.position[i] - points.position[j]));
      }
    }
    return closest;
  };
  const double beta = 0.2 * given.radius;
  const Points refined = refine(given, {1});
  EXPECT_GT(closest_pair(refined), beta / 2);
  EXPECT_LT(closest_pair(refine(given, {1, 0})), beta / 2);
  for (std::size_t i = 0; i < given.size(); ++i) {
    EXPECT_LT(length(refined.position[i] - given.position[i]), beta / 100);
  }
}

TEST(Refinement, ARejectedChildPullsThePointThatItHit) {
  // The diagonals of this flat cross have their middles 0.1 apart; its sides are not listed.
  Points cross;
  cross.position = {{-0.4, 0, 0}, {0.4, 0, 0}, {0.1, -0.4, 0}, {0.1, 0.4, 0}};
  cross.normal.assign(4, {0, 0, 1});
  cross.radius = 1;
  cross.neighbours = {1, 0, 3, 1, 2};
  cross.first_neighbour = {0, 1, 2, 4, 5};
  const Points refined = refine(cross, {1});
  ASSERT_EQ(refined.size(), 5);
  EXPECT_NEAR(length(refined.position[4] - Vec3d{0.05, 0, 0}), 0, 1e-6);
}

TEST(Refinement, RefusesWhatMemoryCannotHold) {
  EXPECT_THAT(error_of([] { refine(six_points(2), {20}); }), HasSubstr("use fewer steps"));
}

TEST(Spacing, IsEstimatedFromPositionsAlone) {
  for (const int dim : {2, 3}) {
    const Conventions c = Conventions::for_spacing(7, dim);
    EXPECT_NEAR(estimate_spacing(ball_of(1000, c), dim).value_or(0), 7, 1e-9);
    EXPECT_NEAR(estimate_spacing(ball_of(1000, c, 0.5), dim).value_or(0), 7, 7.0 / 4);
    EXPECT_FALSE(estimate_spacing(ball_of(20, c), dim));
  }
}

}  // namespace
}  // namespace sphbench::test
