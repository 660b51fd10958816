#pragma once

// Loops over a few particles whose order matters, such as impacts on a body. Every rank gets all of
// their records and makes the whole loop, so what all ranks keep stays the same on each.

#include <algorithm>
#include <optional>

#include "solvers/state/fluid.hpp"

namespace sphbench {

/// select(i) returns an optional record. Calls visit(record, i) for each, in the order of a process
/// alone. `i` is an optional too, and empty for another rank's particle.
template <class Real, class Select, class Visit>
void for_each_in_order(Fluid<Real>& fluid, const Select& select, const Visit& visit) {
  using Record = typename decltype(select(Index{}))::value_type;
  struct Entry {
    OrderKey key;
    int rank;
    Index particle;
    Record record;
  };
  std::vector<Entry> entries;
  const Lineup lineup = fluid.lineup();
  for (Index i = 0; i < fluid.size(); ++i) {
    std::optional<Record> record = select(i);
    if (!record) continue;
    if (fluid.ranks.is_alone()) {
      visit(*record, std::optional(i));
    } else {
      entries.push_back({lineup.key_of(i), fluid.ranks.rank(), i, *record});
    }
  }
  entries = fluid.ranks.gather(std::move(entries));
  std::sort(entries.begin(), entries.end(),
            [](const Entry& a, const Entry& b) { return a.key < b.key; });
  for (Entry& entry : entries) {
    const bool is_own = entry.rank == fluid.ranks.rank();
    visit(entry.record, is_own ? std::optional(entry.particle) : std::nullopt);
  }
}

/// `force` is a wall pass's result. Calls visit(b, force[b]) for each wall particle that bears one
/// and that wanted(b) accepts, in their order.
template <class Real, class Wanted, class Visit>
void for_each_wall_force(Fluid<Real>& fluid, const VectorField<Real>& force, const Wanted& wanted,
                         const Visit& visit) {
  struct Entry {
    Index particle;
    Vec3<Real> force;
  };
  std::vector<Entry> entries;
  const CellList& walls = fluid.boundary().cells;
  const TileChoice own = fluid.own_wall_tiles();
  for (std::size_t item = 0; item < own.count_in(walls); ++item) {
    const Tile& tile = walls.tiles()[own.take(item, 0)];
    for (Index b = tile.begin; b < tile.end; ++b) {
      if (!wanted(b) || force[b] == Vec3<Real>{}) continue;
      if (fluid.ranks.is_alone()) {
        visit(b, force[b]);
      } else {
        entries.push_back({b, force[b]});
      }
    }
  }
  entries = fluid.ranks.gather(std::move(entries));
  std::sort(entries.begin(), entries.end(),
            [](const Entry& a, const Entry& b) { return a.particle < b.particle; });
  for (const Entry& entry : entries) visit(entry.particle, entry.force);
}

}  // namespace sphbench
