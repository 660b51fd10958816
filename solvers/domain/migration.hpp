#pragma once

#include <span>
#include <vector>

#include "solvers/domain/lineup.hpp"
#include "solvers/domain/territory.hpp"
#include "solvers/ranks/communicator.hpp"

namespace sphbench {

/// Hands particles to the ranks that own their tiles. The sort keeps the order within a cell, and
/// that order decides the bits of every sum. So particles take their order keys along.
template <class Real>
class Migration {
 public:
  Migration(Communicator& ranks, Team& team, CellList& cells)
      : ranks_(ranks), team_(team), cells_(cells) {}

  /// Comes before the sort. `carried` are the arrays that go along, `places` among them; they and
  /// `id` may change in length.
  void move(const Territory& territory, const Lineup& lineup, const VectorField<Real>& places,
            Field<Index>& id, std::span<Field<Real>* const> carried);
  /// Follows the sort of those places, and comes before anything is reordered.
  void restore_order(const VectorField<Real>& places);

 private:
  struct Traveller {
    OrderKey key;
    Index id = 0;
  };
  struct Departure {
    Index particle;
    int rank;
  };
  struct Displaced {
    Index particle;
    OrderKey key;
  };

  std::vector<Departure> find_departures(const Territory& territory,
                                         const VectorField<Real>& places);
  void fill_holes(const std::vector<Departure>& departures, std::size_t first_arrival,
                  const std::vector<OrderKey>& arrivals, Field<Index>& id,
                  std::span<Field<Real>* const> carried);
  OrderKey key_of(Index i) const;

  Communicator& ranks_;
  Team& team_;
  CellList& cells_;
  /// A copy, since the sort replaces the cell list's.
  std::vector<Tile> earlier_tiles_;
  Lineup earlier_;
  /// The particles that do not stand where that lineup has them, ascending.
  std::vector<Displaced> displaced_;
};

}  // namespace sphbench
