#include "solvers/domain/split_domain.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

#include "kernels/base/errors.hpp"

namespace sphbench {
namespace {

// Space is divided anew once the fullest rank has this much more than the last division left it.
// That costs about a step, and all ranks wait for the fullest in every step.
constexpr double tolerated_drift = 1.02;
// Fluid in a few tiles cannot be shared evenly. After this many sorts it may have spread.
constexpr std::size_t sorts_between_tries = 100;

template <class Real>
std::vector<TileLoad> loads_of(const VectorField<Real>& places, const CellList& cells) {
  const auto earlier = [](const TileCoord& a, const TileCoord& b) { return precedes(a, b); };
  std::map<TileCoord, Index, decltype(earlier)> particles;
  auto latest = particles.end();
  for (std::size_t i = 0; i < places.size(); ++i) {
    const std::optional<TileCoord> tile = cells.tile_at(places[i].template as<double>());
    if (!tile) continue;
    if (latest == particles.end() || latest->first != *tile)
      latest = particles.try_emplace(*tile).first;
    ++latest->second;
  }
  std::vector<TileLoad> loads;
  loads.reserve(particles.size());
  for (const auto& [coord, count] : particles) loads.push_back({coord, count});
  return loads;
}

}  // namespace

template <class Real>
SplitDomain<Real>::SplitDomain(const DomainParts<Real>& own)
    : PeriodicDomain<Real>(own),
      cells_(own.neighbourhood.cells()),
      migration_(own.ranks, own.team, cells_),
      foreign_cells_(cells_.reach()),
      halo_(own.ranks, own.team),
      wall_halo_(own.ranks, own.team),
      progress_([this] { parts.ranks.progress(); }) {
  cells_.adjoin(&foreign_cells_);
}

template <class Real>
bool SplitDomain<Real>::is_unbalanced() {
  if (!territory_) return true;
  const auto own = static_cast<double>(parts.id.size());
  const Tally loads =
      parts.ranks.reduce(Tally{own, own}, [](Tally a, const Tally& b) { return a.merge(b), a; });
  const double reachable =
      ++sorts_since_balance_ < sorts_between_tries ? territory_->partition().imbalance() : 1;
  return loads.max * static_cast<double>(parts.ranks.size()) >
         tolerated_drift * reachable * loads.sum;
}

template <class Real>
void SplitDomain<Real>::balance(const VectorField<Real>& places) {
  territory_.emplace(Partition(parts.ranks.gather(loads_of(places, cells_)), parts.ranks.size()),
                     parts.ranks.rank(), cells_, parts.period, this->images.reach());
  ++balances_;
  sorts_since_balance_ = 0;
}

template <class Real>
void SplitDomain<Real>::sort(VectorField<Real>& places, const Lineup& lineup) {
  if (parts.period.any()) this->images.wrap(places, parts.team);
  if (is_unbalanced()) balance(places);
  std::vector<Field<Real>*> carried{&places.x, &places.y, &places.z};
  for (const auto& column : parts.fields.columns()) {
    if (column.follows_particle() && std::ranges::count(carried, column.values) == 0)
      carried.push_back(column.values);
  }
  migration_.move(territory_.value(), lineup, places, parts.id, carried);
  parts.fields.resize(parts.id.size());
  parts.ranks.together([&] {
    try {
      parts.neighbourhood.sort(places);
    } catch (const ParticleError& error) {
      throw ParticleError(parts.id[error.index()], error.what());
    }
  });
  migration_.restore_order(places);
}

// Whole cells travel, in their order, and the sort keeps that.
template <class Real>
void SplitDomain<Real>::add_foreign_particles(VectorField<Real>& places) {
  std::vector<Index> tiles(cells_.tiles().size());
  std::iota(tiles.begin(), tiles.end(), Index{0});
  std::vector<std::vector<Index>> sent =
      territory_.value().particles_read(cells_, tiles, parts.ranks.size());
  std::vector<std::vector<Vec3<Real>>> lists(sent.size());
  for (std::size_t r = 0; r < sent.size(); ++r) {
    lists[r].reserve(sent[r].size());
    for (const Index i : sent[r]) lists[r].push_back(places[i]);
  }
  lists = parts.ranks.swap(std::move(lists));
  VectorField<Real> foreign;
  for (const std::vector<Vec3<Real>>& list : lists) {
    for (const Vec3<Real>& x : list) foreign.push_back(x);
  }
  foreign_cells_.sort(foreign, parts.team);

  const auto owned = static_cast<Index>(places.size());
  foreign_cells_.number_from(owned);
  places.resize(owned + foreign.size());
  std::vector<Index> sorted_at(foreign.size());
  for (Index k = 0; k < foreign.size(); ++k) {
    const Index arrived_as = foreign_cells_.order()[k];
    places.set(owned + k, foreign[arrived_as]);
    sorted_at[arrived_as] = owned + k;
  }
  std::vector<std::vector<Index>> received;
  auto next = sorted_at.begin();
  for (const std::vector<Vec3<Real>>& list : lists) {
    received.emplace_back(next, next + std::ssize(list));
    next += std::ssize(list);
  }
  halo_.connect(std::move(sent), std::move(received));
}

// One cell of images may draw on several tiles, so all are taken in the order of a process alone.
template <class Real>
const CellList* SplitDomain<Real>::add_images(VectorField<Real>& places) {
  if (!parts.period.any()) return nullptr;
  std::vector<Tile> tiles;
  std::ranges::merge(cells_.tiles(), foreign_cells_.tiles(), std::back_inserter(tiles), precedes,
                     &Tile::coord, &Tile::coord);
  std::vector<IndexRange> originals;
  originals.reserve(tiles.size());
  for (const Tile& tile : tiles) originals.push_back({tile.begin, tile.end});
  parts.ranks.together([&] { this->images.append_to(places, originals, parts.team); });
  return &this->images.cells();
}

template <class Real>
const CellList* SplitDomain<Real>::add_ghosts(VectorField<Real>& places) {
  add_foreign_particles(places);
  const CellList* const image_cells = add_images(places);
  inner_.clear();
  outer_.clear();
  for (Index t = 0; t < cells_.tiles().size(); ++t) {
    const TileCoord& coord = cells_.tiles()[t].coord;
    const bool sees_ghosts =
        (!territory_.value().readers_of(coord).empty() && ghost_window(&foreign_cells_, coord)) ||
        ghost_window(image_cells, coord);
    (sees_ghosts ? outer_ : inner_).push_back(t);
  }
  are_walls_connected_ = false;
  return image_cells;
}

template <class Real>
void SplitDomain<Real>::start_refresh(Columns columns) {
  travelling_.clear();
  for (const auto* column : columns) travelling_.push_back(column->values->data());
  halo_.start(travelling_);
}

template <class Real>
void SplitDomain<Real>::finish_refresh(Columns columns) {
  halo_.finish(travelling_);
  if (parts.period.any()) PeriodicDomain<Real>::finish_refresh(columns);
}

template <class Real>
TileChoice SplitDomain<Real>::own_wall_tiles() {
  if (std::exchange(are_walls_connected_, true)) return {&own_wall_tiles_};
  const CellList& walls = parts.neighbourhood.boundary().cells;
  own_wall_tiles_.clear();
  for (Index t = 0; t < walls.tiles().size(); ++t) {
    if (territory_.value().owns(walls.tiles()[t].coord)) own_wall_tiles_.push_back(t);
  }
  // A wall particle has the same index on every rank.
  const auto sent = territory_.value().particles_read(walls, own_wall_tiles_, parts.ranks.size());
  wall_halo_.connect(sent, parts.ranks.swap(sent));
  return {&own_wall_tiles_};
}

template <class Real>
void SplitDomain<Real>::refresh_walls(std::span<Real* const> arrays) {
  wall_halo_.start(arrays);
  wall_halo_.finish(arrays);
  Domain<Real>::refresh_walls(arrays);
}

template class SplitDomain<float>;
template class SplitDomain<double>;

}  // namespace sphbench
