#include <algorithm>
#include <cmath>

#include "kernels/base/random.hpp"
#include "kernels/neighbourhood.hpp"
#include "tests/support/backends.hpp"

namespace sphbench::test {
namespace {

// Coordinates are multiples of 1/256, so distances are exact in every precision.
constexpr double radius = 0.125;

Vec3d on_grid(const Vec3d& x) {
  return Vec3d{std::round(256 * x.x), std::round(256 * x.y), std::round(256 * x.z)} / 256.0;
}

struct PeriodicCloud {
  int dim;
  Period period;
  VectorField<double> fluid, walls;
};

/// Every fourth box is exactly two supports wide. Particles start up to three periods away.
PeriodicCloud draw_cloud(Random& random, int trial) {
  PeriodicCloud cloud{trial % 3 == 0 ? 2 : 3, {on_grid(random.vector(3))}, {}, {}};
  Vec3d size;
  const std::size_t axes = 1 + random.below((std::size_t{1} << cloud.dim) - 1);
  for (int axis = 0; axis < cloud.dim; ++axis) {
    const std::size_t beyond = trial % 4 == 0 ? 0 : random.below(axis == trial % 3 ? 300 : 60);
    size[axis] = 2 * radius + static_cast<double>(beyond) / 256;
    if ((axes >> axis & 1) != 0) cloud.period.length[axis] = size[axis];
  }
  for (VectorField<double>* points : {&cloud.fluid, &cloud.walls}) {
    for (std::size_t count = random.below(120); count > 0; --count) {
      Vec3d x = on_grid(each_times(size, 0.5 * (random.vector(3) + Vec3d{1, 1, 1})));
      for (int axis = 0; axis < 3; ++axis)
        x[axis] += cloud.period.length[axis] * (static_cast<double>(random.below(7)) - 3);
      points->push_back(cloud.period.low + x);
    }
  }
  return cloud;
}

using Offsets = std::vector<std::array<double, 3>>;

/// To the nearest image of each source within the support, found by trying them all.
Offsets nearest_images(const Vec3d& x, const VectorField<double>& sources, std::size_t self,
                       const Vec3d& length) {
  Offsets found;
  for (std::size_t j = 0; j < sources.size(); ++j) {
    Vec3d apart = sources[j] - x;
    for (int axis = 0; axis < 3; ++axis) {
      const double direct = apart[axis];
      for (int n = -8; n <= 8; ++n) {
        const double image = direct + n * length[axis];
        if (std::abs(image) < std::abs(apart[axis])) apart[axis] = image;
      }
    }
    if (j != self && dot(apart, apart) < radius * radius)
      found.push_back({apart.x, apart.y, apart.z});
  }
  std::sort(found.begin(), found.end());
  return found;
}

template <class Real>
Offsets offsets_to(const std::vector<Index>& neighbours, const VectorField<Real>& sources,
                   const Vec3<Real>& x) {
  Offsets found;
  for (const Index j : neighbours) {
    const Vec3d apart = (sources[j] - x).template as<double>();
    found.push_back({apart.x, apart.y, apart.z});
  }
  std::sort(found.begin(), found.end());
  return found;
}

/// Returns how many of the neighbours are ghosts.
template <class Real>
std::size_t expect_nearest_images(const PeriodicCloud& cloud, const Backend& backend, int threads) {
  Team team(threads);
  Neighbourhood<Real> found(backend, Conventions::for_spacing(radius / 2, cloud.dim), cloud.walls,
                            team, cloud.period);
  PeriodicImages<Real> images(cloud.period, radius);
  VectorField<Real> x = converted<Real>(cloud.fluid);
  images.wrap(x, team);
  found.sort(x);
  found.reorder(x);
  images.append_to(x, team);
  found.find_neighbours(x, &images.cells());
  std::size_t ghosts = 0;
  for (Index i = 0; i < cloud.fluid.size() && !testing::Test::HasFailure(); ++i) {
    const Index id = found.order()[i];
    const Vec3d& length = cloud.period.length;
    EXPECT_EQ(offsets_to(found.fluid_neighbours(i), x, x[i]),
              nearest_images(cloud.fluid[id], cloud.fluid, id, length));
    EXPECT_EQ(offsets_to(found.boundary_neighbours(i), found.boundary().position, x[i]),
              nearest_images(cloud.fluid[id], cloud.walls, cloud.walls.size(), length));
    for (const Index j : found.fluid_neighbours(i)) ghosts += j >= cloud.fluid.size() ? 1 : 0;
  }
  return ghosts;
}

class PeriodicNeighbours : public OnEachBackend {};

TEST_P(PeriodicNeighbours, EqualTheBruteForceNearestImages) {
  Random random(19);
  std::size_t ghosts = 0;
  for (int trial = 0; trial < 36 && !HasFailure(); ++trial) {
    SCOPED_TRACE(trial);
    const PeriodicCloud cloud = draw_cloud(random, trial);
    ghosts += with_precision(backend(), [&]<class Real>(Real) {
      return expect_nearest_images<Real>(cloud, backend(), 1 + trial % 2);
    });
  }
  EXPECT_GT(ghosts, 1000);
}

TEST_P(PeriodicNeighbours, AWallWeighsTheSameAtTheSeamAsElsewhere) {
  VectorField<double> floor;
  for (int k = 0; k < 35; ++k) floor.push_back(Vec3<int>{k % 7, 0, k / 7}.as<double>() / 16.0);
  Team team(1);
  const Conventions conventions = Conventions::for_spacing(radius / 2);
  Boundary<double> walls(floor, conventions, team, {{}, Vec3d{7, 0, 5} / 16.0});
  for (const bool balanced : {false, true}) {
    if (balanced) {
      walls.drop_ghosts();
      walls.balance(conventions, team);
      walls.sort(team);
    }
    EXPECT_GT(walls.mass.size(), floor.size());
    for (const double mass : walls.mass) EXPECT_NEAR(mass / walls.mass[0], 1, 1e-12);
  }
}

TEST_P(PeriodicNeighbours, AnAwakeParticleHasTheCellsAcrossTheSeamSearched) {
  with_precision(backend(), [&]<class Real>(Real) {
    Team team(1);
    Neighbourhood<Real> found(backend(), Conventions::for_spacing(radius / 2), {}, team);
    PeriodicImages<Real> images({{}, {2, 0, 0}}, radius);
    VectorField<Real> x;
    for (const double along : {0.01, 1.0, 1.99}) x.push_back(Vec3d{along, 0, 0}.as<Real>());
    found.sort(x);
    images.append_to(x, team);
    Field<Real> awake(x.size());
    awake[0] = 1;
    images.copy(awake.data(), team);
    found.find_neighbours(x, &images.cells(), &awake);
    EXPECT_EQ(found.mask().particles()[1], 0);
    EXPECT_EQ(found.mask().particles()[2], 1);
    EXPECT_EQ(found.fluid_neighbours(2).size(), 1);
  });
}

SPHBENCH_ON_EACH_BACKEND(PeriodicNeighbours);

}  // namespace
}  // namespace sphbench::test
