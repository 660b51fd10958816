#pragma once

#include <memory>
#include <span>

#include "kernels/neighbourhood.hpp"
#include "solvers/domain/lineup.hpp"
#include "solvers/ranks/communicator.hpp"
#include "solvers/state/fields.hpp"

namespace sphbench {

/// What a domain works on. All must outlive it.
template <class Real>
struct DomainParts {
  Period period;
  double support;
  Communicator& ranks;
  Team& team;
  Fields<Real>& fields;
  Field<Index>& id;
  Neighbourhood<Real>& neighbourhood;
};

/// The space that the owned particles live in. Ghosts are copies that follow them in every field:
/// they are neighbours, and get no results. This base is open space in one process, which has none.
template <class Real>
class Domain {
 public:
  using Columns = std::span<const typename Fields<Real>::Column* const>;

  static std::unique_ptr<Domain> of(const DomainParts<Real>& parts);
  explicit Domain(const DomainParts<Real>& own) : parts(own) {}
  Domain(const Domain&) = delete;
  Domain& operator=(const Domain&) = delete;
  virtual ~Domain() = default;

  /// Deals with particles that have left, and sorts the rest by `places`. The caller reorders the
  /// fields. Throws ParticleError.
  virtual void sort(VectorField<Real>& places, const Lineup& /*lineup*/) {
    parts.neighbourhood.sort(places);
  }
  /// Follows the sort: appends the ghosts' places. Returns the periodic ones' cells, or null.
  virtual const CellList* add_ghosts(VectorField<Real>& /*places*/) { return nullptr; }

  /// Between these two the ghosts get their originals' present values. Meanwhile a pass may run on
  /// the inner tiles, which see no ghost.
  virtual void start_refresh(Columns /*columns*/) {}
  virtual void finish_refresh(Columns /*columns*/) {}
  virtual TileChoice inner_tiles() const { return {&no_tiles_}; }
  virtual TileChoice outer_tiles() const { return {}; }

  /// Every rank has all the walls, and runs passes on those in its own tiles.
  virtual TileChoice own_wall_tiles() { return {}; }
  /// Passes the result on to the walls' ghosts, and to the ranks whose fluid is near.
  virtual void refresh_walls(std::span<Real* const> arrays) {
    for (Real* values : arrays) parts.neighbourhood.boundary().refresh(values, parts.team);
  }

  /// The particles are about to be replaced, so the next sort divides space anew.
  virtual void forget_partition() {}
  /// How often space was divided among the ranks.
  virtual std::size_t balances() const { return 0; }

 protected:
  const DomainParts<Real> parts;

 private:
  const std::vector<Index> no_tiles_{};
};

}  // namespace sphbench
