#include "solvers/domain/migration.hpp"

#include <algorithm>

namespace sphbench {
namespace {

/// A little inside a tile, so that rounding cannot put a position that it holds into another.
template <class Real>
struct Inside {
  Vec3<Real> low, high;

  Inside(const CellList& cells, const Tile& tile) {
    const Vec3d half = cells.cell_size() / 2 * Vec3d{Tile::cells_x, Tile::cells_y, Tile::cells_z};
    const Vec3d centre = cells.centre(tile);
    for (int axis = 0; axis < 3; ++axis) {
      const double margin = 1e-6 * (std::abs(centre[axis]) + half[axis]);
      // Zero is a face of a tile, and the z of a whole 2D scene. The sort puts it in the upper.
      const bool starts_at_zero = std::abs(centre[axis] - half[axis]) < margin;
      low[axis] = starts_at_zero ? 0 : static_cast<Real>(centre[axis] - half[axis] + margin);
      high[axis] = static_cast<Real>(centre[axis] + half[axis] - margin);
    }
  }

  /// Without branches, so that loops over it vectorise.
  bool holds(const Vec3<Real>& x) const {
    return int{x.x >= low.x} + int{x.y >= low.y} + int{x.z >= low.z} + int{x.x <= high.x} +
               int{x.y <= high.y} + int{x.z <= high.z} ==
           6;
  }
};

}  // namespace

template <class Real>
std::vector<typename Migration<Real>::Departure> Migration<Real>::find_departures(
    const Territory& territory, const VectorField<Real>& places) {
  const Vectors<const Real> x = places.read();
  std::vector<std::vector<Departure>> of_worker(team_.size());
  const auto check = [&](Index i, std::size_t worker) {
    // The sort refuses a position that is in no tile.
    const std::optional<TileCoord> tile = cells_.tile_at(x[i].template as<double>());
    const int owner = tile ? territory.partition().owner_of(*tile) : ranks_.rank();
    if (owner != ranks_.rank()) of_worker[worker].push_back({i, owner});
  };
  team_.for_each(earlier_.tiles.size(), [&](std::size_t t, std::size_t worker) {
    const Tile& tile = earlier_.tiles[t];
    const bool is_kept = territory.owns(tile.coord);
    const Inside<Real> inside(cells_, tile);
    constexpr std::size_t at_once = 32;
    for (std::size_t first = tile.begin; first < tile.end; first += at_once) {
      const std::size_t end = std::min<std::size_t>(first + at_once, tile.end);
      Index held = 0;
      for (std::size_t i = first; i < end; ++i) held += Index{inside.holds(x[i])};
      if (is_kept && held == end - first) continue;
      for (std::size_t i = first; i < end; ++i) {
        if (!is_kept || !inside.holds(x[i])) check(static_cast<Index>(i), worker);
      }
    }
  });
  for (Index i = earlier_.sorted(); i < places.size(); ++i) check(i, 0);
  std::vector<Departure> all = std::move(of_worker[0]);
  for (const std::vector<Departure>& some : std::span(of_worker).subspan(1))
    all.insert(all.end(), some.begin(), some.end());
  std::ranges::sort(all, {}, &Departure::particle);
  return all;
}

template <class Real>
void Migration<Real>::move(const Territory& territory, const Lineup& lineup,
                           const VectorField<Real>& places, Field<Index>& id,
                           std::span<Field<Real>* const> carried) {
  earlier_tiles_.assign(lineup.tiles.begin(), lineup.tiles.end());
  earlier_ = {earlier_tiles_, lineup.unsorted_before};
  const std::vector<Departure> departures = find_departures(territory, places);
  std::vector<std::vector<Traveller>> travellers(ranks_.size());
  std::vector<std::vector<Real>> values(ranks_.size());
  for (const auto [i, rank] : departures) {
    const auto r = static_cast<std::size_t>(rank);
    travellers[r].push_back({earlier_.key_of(i), id[i]});
    for (const Field<Real>* array : carried) values[r].push_back((*array)[i]);
  }
  travellers = ranks_.swap(std::move(travellers));
  values = ranks_.swap(std::move(values));

  const std::size_t before = id.size();
  std::vector<OrderKey> arrivals;
  for (std::size_t r = 0; r < travellers.size(); ++r) {
    const Real* value = values[r].data();
    for (const Traveller& traveller : travellers[r]) {
      arrivals.push_back(traveller.key);
      id.push_back(traveller.id);
      for (Field<Real>* array : carried) array->push_back(*value++);
    }
  }
  fill_holes(departures, before, arrivals, id, carried);
}

/// The arrivals stand from `first_arrival` on. Particles from the end take the places of those that
/// have left, so the work goes with the number that move.
template <class Real>
void Migration<Real>::fill_holes(const std::vector<Departure>& departures,
                                 std::size_t first_arrival, const std::vector<OrderKey>& arrivals,
                                 Field<Index>& id, std::span<Field<Real>* const> carried) {
  const auto remaining = static_cast<Index>(id.size() - departures.size());
  const auto key_at = [&](Index i) {
    return i < first_arrival ? earlier_.key_of(i) : arrivals[i - first_arrival];
  };
  const auto first_beyond =
      std::ranges::lower_bound(departures, remaining, {}, &Departure::particle);
  auto gone = first_beyond;
  Index from = remaining;
  displaced_.clear();
  for (auto hole = departures.begin(); hole != first_beyond; ++hole, ++from) {
    for (; gone != departures.end() && gone->particle == from; ++gone) ++from;
    displaced_.push_back({hole->particle, key_at(from)});
    id[hole->particle] = id[from];
    for (Field<Real>* array : carried) (*array)[hole->particle] = (*array)[from];
  }
  for (auto i = static_cast<Index>(first_arrival); i < remaining; ++i)
    displaced_.push_back({i, key_at(i)});
  id.resize(remaining);
  for (Field<Real>* array : carried) array->resize(remaining);
}

template <class Real>
OrderKey Migration<Real>::key_of(Index i) const {
  const auto found = std::ranges::lower_bound(displaced_, i, {}, &Displaced::particle);
  return found != displaced_.end() && found->particle == i ? found->key : earlier_.key_of(i);
}

template <class Real>
void Migration<Real>::restore_order(const VectorField<Real>& places) {
  std::vector<std::span<Index>> disturbed;
  for (const Displaced& one : displaced_) {
    const std::span<Index> cell =
        cells_.order_in_cell_at(places[one.particle].template as<double>());
    if (disturbed.empty() || disturbed.back().data() != cell.data()) disturbed.push_back(cell);
  }
  using Cell = std::span<Index>;
  std::sort(disturbed.begin(), disturbed.end(), [](Cell a, Cell b) { return a.data() < b.data(); });
  const auto is_same = [](Cell a, Cell b) { return a.data() == b.data(); };
  disturbed.erase(std::unique(disturbed.begin(), disturbed.end(), is_same), disturbed.end());
  std::vector<Displaced> keyed;
  for (const std::span<Index> cell : disturbed) {
    keyed.clear();
    for (const Index i : cell) keyed.push_back({i, key_of(i)});
    std::ranges::sort(keyed, std::less<>{}, &Displaced::key);
    std::ranges::transform(keyed, cell.begin(), &Displaced::particle);
  }
  // At the start nearly every particle moves.
  displaced_ = std::vector<Displaced>();
}

template class Migration<float>;
template class Migration<double>;

}  // namespace sphbench
