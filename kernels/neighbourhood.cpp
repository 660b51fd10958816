#include "kernels/neighbourhood.hpp"

#include <algorithm>

namespace sphbench {

template <class Real>
Neighbourhood<Real>::Neighbourhood(const Backend& backend, const Conventions& conventions,
                                   const VectorField<double>& boundary_samples, Team& team,
                                   const Period& period, double skin)
    : team_(team),
      boundary_(boundary_samples, conventions, team, period, skin),
      sets_{conventions, {}, boundary_.position.read(), boundary_.mass.data()},
      searched_(sets_),
      skin_(skin),
      cells_(conventions.support + skin) {
  if (backend.double_precision != std::is_same_v<Real, double>) {
    throw std::logic_error("the precision does not match the back end " + backend.name);
  }
  if (backend.simd != nullptr) simd_ = std::make_unique<simd::Engine>(*backend.simd, team);
}

template <class Real>
void Neighbourhood<Real>::search(VectorField<Real>& position) {
  sort(position);
  reorder(position);
  find_neighbours(position);
}

template <class Real>
void Neighbourhood<Real>::sort(const VectorField<Real>& position) {
  has_density_ = lists_last_ = false;
  cells_.sort(position, team_);
}

template <class Real>
void Neighbourhood<Real>::find_neighbours(const VectorField<Real>& position, const CellList* ghosts,
                                          const Field<Real>* awake) {
  sets_.position = position.read();
  searched_ = sets_;
  build_lists(ghosts, awake);
}

template <class Real>
void Neighbourhood<Real>::find_lasting_neighbours(const VectorField<Real>& anchors) {
  sets_.position = anchors.read();
  searched_ = sets_;
  searched_.conventions.support += skin_;
  build_lists(nullptr, nullptr);
  lists_last_ = true;
}

template <class Real>
void Neighbourhood<Real>::follow(const VectorField<Real>& position) {
  sets_.position = position.read();
  has_density_ = false;
}

template <class Real>
void Neighbourhood<Real>::build_lists(const CellList* ghosts, const Field<Real>* awake) {
  ghost_cells_ = ghosts;
  has_wetting_ = false;
  masked_ = awake != nullptr;
  if (masked_) mask_.surround(cells_, ghosts, *awake, team_);
  const SearchMask* mask = masked_ ? &mask_ : nullptr;
  if constexpr (std::is_same_v<Real, float>) {
    if (simd_)
      return simd_->search(searched_, cells_, ghosts, boundary_.cells, boundary_.ghost_cells(),
                           mask, masked_ ? awake->data() : nullptr);
  }
  const double reach = searched_.conventions.support;
  const Vectors<const Real> x = searched_.position;
  fluid_list_.build(cells_, x, cells_, x, reach, team_, mask, ghosts);
  boundary_list_.build(cells_, x, boundary_.cells, sets_.boundary_position, reach, team_, mask,
                       boundary_.ghost_cells());
}

template <class Real>
void Neighbourhood<Real>::search_from_walls() {
  has_wetting_ = true;
  searched_.boundary_position = sets_.boundary_position;
  if constexpr (std::is_same_v<Real, float>) {
    if (simd_) return simd_->search_from_walls(searched_, boundary_.cells, cells_, ghost_cells_);
  }
  wetting_list_.build(boundary_.cells, sets_.boundary_position, cells_, searched_.position,
                      searched_.conventions.support, team_, nullptr, ghost_cells_);
}

template <class Real>
std::vector<Index> Neighbourhood<Real>::neighbours(Index i, bool in_boundary) const {
  if (!simd_) {
    const std::span<const Index> row = (in_boundary ? boundary_list_ : fluid_list_).of(i);
    return {row.begin(), row.end()};
  }
  const std::span<const Tile> tiles = cells_.tiles();
  const auto tile = std::partition_point(tiles.begin(), tiles.end(),
                                         [i](const Tile& other) { return other.end <= i; });
  return (in_boundary ? simd_->boundary() : simd_->fluid())
      .neighbours(static_cast<std::size_t>(tile - tiles.begin()), i - tile->begin);
}

template <class Real>
std::size_t Neighbourhood<Real>::useful_pairs() const {
  std::size_t pairs = 0;
  for (Index i = 0; i < order().size(); ++i) pairs += fluid_neighbours(i).size();
  return pairs;
}

template <class Real>
std::size_t Neighbourhood<Real>::stored_pairs() const {
  return simd_ ? simd_->fluid().stored_pairs(cells_) : useful_pairs();
}

template class Neighbourhood<float>;
template class Neighbourhood<double>;

}  // namespace sphbench
