#include "solvers/domain/partition.hpp"

#include <gtest/gtest.h>

#include "kernels/base/random.hpp"
#include "solvers/ranks/nearby_points.hpp"
#include "tests/support/thread_ranks.hpp"

namespace sphbench::test {
namespace {

TEST(Partition, LeavesNoRankFarFromTheMeanLoad) {
  Random random(3);
  for (int round = 0; round < 100; ++round) {
    const std::size_t ranks = 1 + random.below(17);
    const auto below = [&](std::size_t end) {
      return static_cast<std::int32_t>(random.below(end));
    };
    constexpr Index heaviest = 1000;
    std::vector<TileLoad> tiles;
    const TileCoord size{1 + below(12), 1 + below(12), 1 + below(12)};
    for (std::int32_t k = 0; k < size.x * size.y * size.z; ++k) {
      const TileCoord at{k % size.x, k / size.x % size.y, (1 << 28) + k / size.x / size.y};
      tiles.push_back({at, static_cast<Index>(1 + below(heaviest))});
    }
    const Partition partition(tiles, ranks);
    std::vector<double> loads(ranks);
    for (const TileLoad& tile : tiles)
      loads.at(static_cast<std::size_t>(partition.owner_of(tile.coord))) += tile.particles;
    const double mean =
        std::accumulate(loads.begin(), loads.end(), 0.0) / static_cast<double>(ranks);
    const double highest = *std::max_element(loads.begin(), loads.end());
    // Each cut misses by up to half a tile, and the ranks on a side share that.
    EXPECT_LE(highest, mean + 1.5 * heaviest) << round;
    EXPECT_DOUBLE_EQ(partition.imbalance(), highest / mean);
  }
}

TEST(Partition, CutsAcrossTheLongestSideInMetres) {
  std::vector<TileLoad> tiles;
  tiles.reserve(48);
  // 48 by 32 cells.
  for (std::int32_t k = 0; k < 48; ++k) tiles.push_back({{k % 6, k / 6, 0}, 100});
  const Partition partition(tiles, 2);
  for (const TileLoad& tile : tiles) EXPECT_EQ(partition.owner_of(tile.coord), tile.coord.x / 3);
  EXPECT_EQ(Partition({}, 5).owner_of({1, 2, 3}), 0);
}

TEST(NearbyPoints, HoldAllWithinReachInTheOrderOfTheirIds) {
  for (std::uint64_t seed = 0; seed < 6; ++seed) {
    Random random(seed);
    const Period period{{-1, -1, -1}, {seed % 2 == 0 ? 2.0 : 0.0, seed % 3 == 0 ? 2.0 : 0.0, 0}};
    std::vector<Vec3d> points(300);
    for (Vec3d& x : points) x = random.vector(3);
    std::ranges::sort(points, {}, &Vec3d::x);
    constexpr double reach = 0.15;
    const auto counts = on_ranks(4, [&](Communicator& ranks) {
      const IdShare share = IdShare::among(ranks, 340);
      VectorField<double> own;
      std::vector<std::size_t> ids;
      for (std::size_t id = 0; id < points.size(); ++id) {
        if (share.holds(id)) own.push_back(points[id]), ids.push_back(id);
      }
      const std::vector<std::size_t> near = NearbyPoints(ranks, own, reach, period).widened(ids);
      EXPECT_TRUE(std::ranges::is_sorted(near));
      for (const std::size_t i : ids) {
        for (std::size_t j = 0; j < points.size(); ++j) {
          if (length(period.shortest(points[i] - points[j])) >= reach) continue;
          EXPECT_TRUE(std::ranges::binary_search(near, j)) << seed;
        }
      }
      return near.size();
    });
    EXPECT_LT(*std::ranges::max_element(counts), points.size() / 2);
  }
}

}  // namespace
}  // namespace sphbench::test
