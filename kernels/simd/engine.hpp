#pragma once

#include <stdexcept>

#include "kernels/search/tile_choice.hpp"
#include "kernels/simd/sliced_list.hpp"

namespace sphbench::simd {

/// The lists, caches and scratch space behind one SIMD back end.
class Engine {
 public:
  Engine(const InstructionSet& isa, Team& team)
      : isa_(isa),
        team_(team),
        workspaces_(team.size()),
        fluid_(isa),
        boundary_(isa),
        wetting_(isa) {}

  /// The ghosts' cells may be null, and so may the mask together with `awake`.
  void search(const ParticleSets<float>& sets, const CellList& cells, const CellList* ghosts,
              const CellList& boundary_cells, const CellList* boundary_ghosts,
              const SearchMask* mask, const float* awake) {
    const double support = sets.conventions.support;
    fluid_.build(cells, sets.position, cells, sets.position, support, workspaces_, team_, mask,
                 ghosts);
    boundary_.build(cells, sets.position, boundary_cells, sets.boundary_position, support,
                    workspaces_, team_, mask, boundary_ghosts);
    has_sleepers_ = awake != nullptr;
    if (has_sleepers_) fluid_.select_awake(cells, awake, team_);
    weights_.reserve(fluid_.pair_capacity());
    if (sum_of_squares_.size() != cells.order().size()) {
      gradient_sum_ = VectorField<float>(cells.order().size());
      sum_of_squares_.resize(cells.order().size());
    }
  }

  /// Finds the fluid around each wall particle.
  void search_from_walls(const ParticleSets<float>& sets, const CellList& boundary_cells,
                         const CellList& cells, const CellList* ghosts) {
    wetting_.build(boundary_cells, sets.boundary_position, cells, sets.position,
                   sets.conventions.support, workspaces_, team_, nullptr, ghosts);
  }

  template <WallPass Pass>
  void run_at_walls(const Pass& pass, const ParticleSets<float>& sets,
                    const CellList& boundary_cells, const TileChoice& tiles) {
    const TileFunction<Pass> function = isa_.function_for<Pass>();
    team_.for_each(tiles.count_in(boundary_cells), [&](std::size_t item, std::size_t worker) {
      const std::size_t t = tiles.take(item, worker);
      const Tile& tile = boundary_cells.tiles()[t];
      function(pass, {sets,
                      IndexRange{tile.begin, tile.end},
                      {},
                      wetting_.of_tile(t),
                      {},
                      {},
                      nullptr,
                      workspaces_[worker]});
    });
  }

  template <class Pass>
  void prepare(const Pass& pass) {
    if constexpr (requires { Pass::fills_gradient_cache; }) weights_are_overwritten_ = false;
    if constexpr (!requires { Pass::reads_only_coefficients; }) {
      if (weights_are_overwritten_) throw std::logic_error("a pass reads overwritten weights");
    }
    if constexpr (requires { Pass::stores_coefficients; }) {
      weights_are_overwritten_ = pass.overwrites_weights;
      if (!weights_are_overwritten_) coefficients_.reserve(fluid_.pair_capacity());
    }
  }

  /// Follows prepare(), once for each part of the tiles.
  template <class Pass>
  void run(const Pass& pass, const ParticleSets<float>& sets, const CellList& cells,
           const TileChoice& tiles, ExactTally& total) {
    float* const coefficients = (weights_are_overwritten_ ? weights_ : coefficients_).data();
    const GradientCache gradients{weights_.data(), gradient_sum_.write(), sum_of_squares_.data()};
    const TileFunction<Pass> function = isa_.function_for<Pass>();
    team_.tally(total, tiles.count_in(cells), [&](std::size_t item, std::size_t worker) {
      const std::size_t t = tiles.take(item, worker);
      const TileList& fluid =
          ForcePass<Pass> && has_sleepers_ ? fluid_.awake_in(t) : fluid_.of_tile(t);
      if (fluid.blocks == 0) return Tally{};  // It is left out.
      const Tile& tile = cells.tiles()[t];
      Vec3<float> centre = cells.centre(tile).as<float>();
      // In the particles' plane, or rounding in the moment form would push them out of it.
      if (sets.conventions.dim == 2) centre.z = sets.position.z[tile.begin];
      return function(pass, {sets, IndexRange{tile.begin, tile.end}, centre, fluid,
                             boundary_.of_tile(t), gradients, coefficients, workspaces_[worker]});
    });
  }

  const SlicedList& fluid() const { return fluid_; }
  const SlicedList& boundary() const { return boundary_; }

 private:
  const InstructionSet& isa_;
  Team& team_;
  Workspaces workspaces_;
  SlicedList fluid_, boundary_, wetting_;
  Scratch<float> weights_, coefficients_;
  VectorField<float> gradient_sum_;
  Field<float> sum_of_squares_;
  bool has_sleepers_ = false, weights_are_overwritten_ = false;
};

}  // namespace sphbench::simd
