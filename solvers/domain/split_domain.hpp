#pragma once

#include <optional>

#include "solvers/domain/halo.hpp"
#include "solvers/domain/migration.hpp"
#include "solvers/domain/periodic_domain.hpp"

namespace sphbench {

/// Space divided among ranks by whole tiles. Each rank keeps ghosts of the cells beside its own,
/// and sees them in the same windows and the same order as a process alone does. So a tile's lists,
/// and every sum over them, are the same on any number of ranks.
///
///   [ owned ][ other ranks' particles ][ periodic images of both ]
template <class Real>
class SplitDomain final : public PeriodicDomain<Real> {
 public:
  using Columns = typename Domain<Real>::Columns;

  explicit SplitDomain(const DomainParts<Real>& own);

  void sort(VectorField<Real>& places, const Lineup& lineup) override;
  const CellList* add_ghosts(VectorField<Real>& places) override;

  void start_refresh(Columns columns) override;
  void finish_refresh(Columns columns) override;
  TileChoice inner_tiles() const override { return {&inner_, &progress_}; }
  TileChoice outer_tiles() const override { return {&outer_}; }

  TileChoice own_wall_tiles() override;
  void refresh_walls(std::span<Real* const> arrays) override;

  void forget_partition() override { territory_.reset(); }
  std::size_t balances() const override { return balances_; }

 private:
  using Domain<Real>::parts;

  bool is_unbalanced();
  void balance(const VectorField<Real>& places);
  void add_foreign_particles(VectorField<Real>& places);
  const CellList* add_images(VectorField<Real>& places);

  CellList& cells_;
  std::optional<Territory> territory_;
  Migration<Real> migration_;
  std::size_t balances_ = 0, sorts_since_balance_ = 0;

  CellList foreign_cells_;
  Halo<Real> halo_, wall_halo_;
  std::vector<Real*> travelling_;
  std::vector<Index> inner_, outer_, own_wall_tiles_;
  bool are_walls_connected_ = false;
  const std::function<void()> progress_;
};

}  // namespace sphbench
