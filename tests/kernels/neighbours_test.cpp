#include <algorithm>
#include <cmath>
#include <limits>

#include "kernels/base/random.hpp"
#include "kernels/neighbourhood.hpp"
#include "tests/support/backends.hpp"
#include "tests/support/errors.hpp"

namespace sphbench::test {
namespace {

// Coordinates in these tests are multiples of 1/256, so distances are exact in every precision.
constexpr double support = 0.125;
using Points = VectorField<double>;

Points random_points(Random& random, std::size_t count, double half_width, Vec3d centre = {}) {
  Points points;
  for (std::size_t i = 0; i < count; ++i) {
    const Vec3d x = 256.0 * (centre + half_width * random.vector(3));
    points.push_back(Vec3d{std::round(x.x), std::round(x.y), std::round(x.z)} / 256.0);
  }
  return points;
}

template <class Real>
std::vector<Index> brute_force(const Vec3<Real>& x, const VectorField<Real>& sources,
                               std::size_t self) {
  std::vector<Index> near;
  for (Index j = 0; j < sources.size(); ++j) {
    const Vec3d x_ij = x.template as<double>() - sources[j].template as<double>();
    if (j != self && dot(x_ij, x_ij) < support * support) near.push_back(j);
  }
  return near;
}

std::vector<Index> sorted(std::vector<Index> indices) {
  std::sort(indices.begin(), indices.end());
  return indices;
}

class Neighbours : public OnEachBackend {
 protected:
  /// Searches each set in turn with one Neighbourhood. Returns the last one's pair count.
  static std::size_t expect_brute_force(const std::vector<Points>& sets, const Points& walls = {},
                                        int threads = 1) {
    return with_precision(backend(), [&]<class Real>(Real) {
      Team team(threads);
      Neighbourhood<Real> found(backend(), Conventions::for_spacing(support / 2), walls, team);
      VectorField<Real> x;
      for (const Points& points : sets) {
        x = converted<Real>(points);
        found.search(x);
        for (Index i = 0; i < x.size() && !HasFailure(); ++i) {
          EXPECT_EQ(x[i], points[found.order()[i]].template as<Real>());
          EXPECT_EQ(sorted(found.fluid_neighbours(i)), brute_force(x[i], x, i));
          EXPECT_EQ(sorted(found.boundary_neighbours(i)),
                    brute_force(x[i], found.boundary().position, walls.size()));
        }
      }
      return found.useful_pairs();
    });
  }

  static std::size_t index_refused(const Points& points, const std::string& cause) {
    try {
      expect_brute_force({points});
    } catch (const ParticleError& error) {
      EXPECT_THAT(error.what(), HasSubstr(cause));
      return error.index();
    }
    return points.size();
  }

  Random random_{7};
};

TEST_P(Neighbours, EqualBruteForceForSmallCountsOnAnyThreads) {
  for (int threads = 1; threads <= 8; ++threads) {
    std::vector<Points> sets;
    for (std::size_t count = 0; count <= 33; ++count) {
      sets.push_back(random_points(random_, count, 0.15));
    }
    EXPECT_GT(expect_brute_force(sets, random_points(random_, 20, 0.2), threads), 0);
  }
}

TEST_P(Neighbours, EqualBruteForceOnCloudsAnywhere) {
  for (int trial = 0; trial < 4; ++trial) {
    const Vec3d centre = 3.0 * random_.vector(3);
    const double half_width = 0.25 + 0.15 * trial;
    EXPECT_GT(expect_brute_force({random_points(random_, 500, half_width, centre)},
                                 random_points(random_, 100, half_width, centre), 2),
              0);
  }
}

TEST_P(Neighbours, AllInOneCellOutgrowTheFirstLists) {
  EXPECT_EQ(expect_brute_force({random_points(random_, 500, 0.03, {0.06, 0.06, 0.06})}), 500 * 499);
}

TEST_P(Neighbours, ThinSprayOutgrowsTheFirstTileTable) {
  EXPECT_EQ(expect_brute_force({random_points(random_, 600, 100)}), 0);
}

TEST_P(Neighbours, APairAtExactlyTheSupportIsNotOne) {
  // Every point is on a cell's face, and the lattice crosses the tiles' faces at zero.
  Points lattice;
  for (int k = 0; k < 125; ++k) {
    lattice.push_back(support * Vec3<int>{k % 5 - 2, k / 5 % 5 - 2, k / 25 - 2}.as<double>());
  }
  EXPECT_EQ(expect_brute_force({lattice}), 0);
  lattice.push_back({1.0 / 256, 0, 0});
  EXPECT_EQ(expect_brute_force({lattice}), 4);
}

TEST_P(Neighbours, OneParticleAThousandKilometresAwayCostsNothing) {
  Points points = random_points(random_, 100, 0.2);
  const std::size_t pairs = expect_brute_force({points});
  points.push_back({1e6, -1e6, 1e6});
  EXPECT_EQ(expect_brute_force({points}), pairs);
}

TEST_P(Neighbours, AnImpossiblePositionIsRefusedByItsIndex) {
  Points points = random_points(random_, 3000, 1);
  for (int axis = 0; axis < 3; ++axis) {
    for (const double bad : {double{NAN}, -double{INFINITY}, 1e30}) {
      Vec3d x;
      x[axis] = bad;
      points.set(2500, x);
      EXPECT_EQ(index_refused(points, std::isfinite(bad) ? "from the origin" : "not a finite"),
                2500);
    }
  }
}

TEST_P(Neighbours, ARadiusFarTooLargeIsRefused) {
  EXPECT_LT(index_refused(random_points(random_, 1100, 0.01, {0.06, 0.06, 0.06}), "far too large"),
            1100);
}

TEST_P(Neighbours, NoPassRunsBeforeTheDensitySum) {
  with_precision(backend(), [&]<class Real>(Real) {
    Team team(1);
    Neighbourhood<Real> found(backend(), {}, {}, team);
    VectorField<Real> x(1);
    found.search(x);
    EXPECT_THROW(found.run(Cohesion<Real>{1, 0, x.write()}), std::logic_error);
  });
}

SPHBENCH_ON_EACH_BACKEND(Neighbours);

TEST(SimdLists, RefuseAWindowBeyondTheirOffsets) {
  if (find_backend("auto").simd == nullptr) GTEST_SKIP() << "no SIMD back end";
  Random random(1);
  Team team(1);
  Neighbourhood<float> found(find_backend("auto"), Conventions::for_spacing(support / 2), {}, team);
  VectorField<float> x = converted<float>(random_points(random, 34000, 0.24, {0.25, 0.25, 0.25}));
  EXPECT_THAT(error_of([&] { found.search(x); }), HasSubstr("limit of the SIMD back ends"));
}

TEST(Backends, OneThatThisProcessorLacksIsAMessage) {
  const std::string foreign = find_backend("auto").name == "neon" ? "avx2" : "neon";
  EXPECT_THAT(error_of([&] { find_backend(foreign); }), HasSubstr("cannot run"));
  EXPECT_THAT(error_of([] { find_backend("sse"); }), HasSubstr("reference, scalar"));
}

#ifdef __aarch64__
TEST(Backends, NeonIsTheFastestOnArm) {
  EXPECT_EQ(find_backend("auto").name, "neon");
}
#endif

}  // namespace
}  // namespace sphbench::test
