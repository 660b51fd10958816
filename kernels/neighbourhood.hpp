#pragma once

#include <memory>
#include <stdexcept>
#include <type_traits>
#include <vector>

#include "kernels/backend.hpp"
#include "kernels/scalar/functions.hpp"
#include "kernels/search/boundary.hpp"
#include "kernels/simd/engine.hpp"

namespace sphbench {

/// The way into kernels/: finds neighbours, and runs passes over them on one back end.
/// Real is double for `reference` and float for the others.
template <class Real>
class Neighbourhood {
 public:
  /// `period` is for the boundary. The fluid's ghosts are the caller's to make. `skin` is for
  /// find_lasting_neighbours(), and goes with no period.
  Neighbourhood(const Backend& backend, const Conventions& conventions,
                const VectorField<double>& boundary_samples, Team& team, const Period& period = {},
                double skin = 0);

  /// Sorts `position` by cell and finds its neighbours. The caller then calls reorder() on each
  /// field that it keeps. `position` must stay as it is while passes run. Throws ParticleError,
  /// with an index from before the sort.
  void search(VectorField<Real>& position);

  /// The first half of search(). It leaves `position` too for the caller to reorder.
  void sort(const VectorField<Real>& position);
  /// The second half. `ghosts` are the cells of any particles past the sorted ones, which are
  /// neighbours but get no results. With `awake`, only the cells around those that hold a particle
  /// whose value is not zero are searched, and what passes write for the others is arbitrary. So is
  /// a force on a particle whose value is not above zero.
  void find_neighbours(const VectorField<Real>& position, const CellList* ghosts = nullptr,
                       const Field<Real>* awake = nullptr);
  /// The same second half, with lists that also hold the pairs within the skin past the support.
  /// `anchors` must stay as they are while the lists are in use.
  void find_lasting_neighbours(const VectorField<Real>& anchors);
  bool has_lasting_neighbours() const { return lists_last_; }
  /// Stands for a search, while the particles are near enough to those anchors.
  void follow(const VectorField<Real>& position);
  /// Of the last search with `awake`.
  const SearchMask& mask() const { return mask_; }

  /// Lets change(boundary) add, move or weigh boundary particles. A search must follow.
  template <class Change>
  void change_boundary(const Change& change) {
    boundary_.drop_ghosts();
    change(boundary_);
    boundary_.sort(team_);
    sets_.boundary_position = boundary_.position.read();
    sets_.boundary_mass = boundary_.mass.data();
    has_density_ = has_wetting_ = lists_last_ = false;
  }

  void reorder(Field<Real>& field) { cells_.reorder(field, spare_, team_); }
  void reorder(VectorField<Real>& field) { cells_.reorder(field, spare_, team_); }
  void reorder(Field<Index>& field) { cells_.reorder(field, spare_indices_, team_); }

  /// Runs one of kernels/passes over every fluid particle.
  template <FluidPass Pass>
  Tally run(const Pass& pass) {
    ExactTally total;
    prepare(pass);
    run_part(pass, {}, total);
    return total.rounded();
  }

  /// These two do the same in parts, which must take each tile once.
  template <class Pass>
  void prepare(const Pass& pass) {
    has_density_ = has_density_ || requires {
      Pass::fills_gradient_cache;
    };
    if (!has_density_) throw std::logic_error("the Density pass must follow each search");
    if (simd_) simd_->prepare(pass);
  }
  template <class Pass>
  void run_part(const Pass& pass, const TileChoice& tiles, ExactTally& total) {
    if constexpr (std::is_same_v<Real, float>) {
      if (simd_) return simd_->run(pass, sets_, cells_, tiles, total);
    }
    team_.tally(total, tiles.count_in(cells_), [&](std::size_t item, std::size_t worker) {
      const std::size_t t = tiles.take(item, worker);
      if (masked_ && !mask_.has_tile(t)) return Tally{};
      const Tile& tile = cells_.tiles()[t];
      return scalar::Functions<Real>::run(
          pass, {sets_, IndexRange{tile.begin, tile.end}, fluid_list_, boundary_list_});
    });
  }

  /// Runs a pass over the wall particles. The first after a search finds the fluid around them.
  template <WallPass Pass>
  Tally run(const Pass& pass, const TileChoice& tiles = {}) {
    if (!has_wetting_) search_from_walls();
    if constexpr (std::is_same_v<Real, float>) {
      if (simd_) return simd_->run_at_walls(pass, sets_, boundary_.cells, tiles), Tally{};
    }
    team_.for_each(tiles.count_in(boundary_.cells), [&](std::size_t item, std::size_t worker) {
      const Tile& tile = boundary_.cells.tiles()[tiles.take(item, worker)];
      scalar::Functions<Real>::run(
          pass, {sets_, IndexRange{tile.begin, tile.end}, wetting_list_, wetting_list_});
    });
    return {};
  }

  /// For checks and output; too slow for a solver. Indices are in sorted order.
  std::vector<Index> fluid_neighbours(Index i) const { return neighbours(i, false); }
  std::vector<Index> boundary_neighbours(Index i) const { return neighbours(i, true); }
  /// Fluid pairs that are neighbours, counted from both ends.
  std::size_t useful_pairs() const;
  /// Fluid pairs that a pass computes, padding included.
  std::size_t stored_pairs() const;

  std::span<const Index> order() const { return cells_.order(); }
  CellList& cells() { return cells_; }
  const CellList& cells() const { return cells_; }
  const Boundary<Real>& boundary() const { return boundary_; }

 private:
  std::vector<Index> neighbours(Index i, bool in_boundary) const;
  void build_lists(const CellList* ghosts, const Field<Real>* awake);
  void search_from_walls();

  Team& team_;
  Boundary<Real> boundary_;
  ParticleSets<Real> sets_;
  /// The positions of the last search, with its reach as their support.
  ParticleSets<Real> searched_;
  double skin_;
  CellList cells_;
  Field<Real> spare_;
  Field<Index> spare_indices_;
  scalar::NeighbourList fluid_list_, boundary_list_, wetting_list_;
  const CellList* ghost_cells_ = nullptr;
  std::unique_ptr<simd::Engine> simd_;
  SearchMask mask_;
  bool has_density_ = false, has_wetting_ = false, masked_ = false, lists_last_ = false;
};

/// Calls use(Real{}) with the precision of the back end.
template <class Use>
auto with_precision(const Backend& backend, const Use& use) {
  return backend.double_precision ? use(double{}) : use(float{});
}

}  // namespace sphbench
