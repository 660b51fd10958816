#pragma once

#include <bitset>
#include <map>
#include <vector>

#include "kernels/search/period.hpp"
#include "solvers/domain/partition.hpp"

namespace sphbench {

/// One rank's view of a partition: which tiles are its own, and who else reads their cells.
class Territory {
 public:
  /// Another rank, and the cells of a tile that lie beside its tiles, or have images that do.
  struct Reader {
    int rank;
    std::bitset<Tile::cells> cells;
  };

  /// `image_reach` is how near to a periodic side a particle has an image. `cells` gives the size
  /// of the cells, and must outlive it.
  Territory(Partition partition, int rank, const CellList& cells, const Period& period,
            double image_reach);

  const Partition& partition() const { return partition_; }
  bool owns(const TileCoord& coord) const { return partition_.owner_of(coord) == rank_; }
  /// Of an own tile.
  const std::vector<Reader>& readers_of(const TileCoord& coord);

  /// For each rank: the particles of these own tiles that it reads, in their order.
  std::vector<std::vector<Index>> particles_read(const CellList& cells,
                                                 std::span<const Index> tiles, std::size_t ranks);

 private:
  struct Earlier {
    bool operator()(const TileCoord& a, const TileCoord& b) const { return precedes(a, b); }
  };

  std::vector<Reader> find_readers(const TileCoord& coord) const;
  std::vector<int> other_owners_near(const TileCoord& coord, const Vec3<int>& first_cell,
                                     const Vec3<int>& cell_count) const;

  Partition partition_;
  int rank_;
  const CellList& cells_;
  Period period_;
  double image_reach_;
  std::map<TileCoord, std::vector<Reader>, Earlier> readers_;
};

}  // namespace sphbench
