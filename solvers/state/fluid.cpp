#include "solvers/state/fluid.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "solvers/setup/initial_state.hpp"

namespace sphbench {

template <class Real>
Fluid<Real>::Fluid(const Scene& fluid_scene, const InitialState& initial, const Backend& backend,
                   int threads, double skin)
    : scene(fluid_scene),
      period(scene.period()),
      share(initial.share),
      ranks(*share.ranks),
      team(threads),
      fields(initial.position.size()),
      id(initial.position.size()),
      position(converted<Real>(initial.position)),
      neighbourhood_(backend, scene.conventions, initial.boundary, team, period, skin),
      domain_(Domain<Real>::of(
          {period, scene.conventions.support, ranks, team, fields, id, neighbourhood_})),
      skin_(skin, initial.position.size()),
      ids_given_(initial.population()),
      unsorted_before_(share.first_id()) {
  fields.add_persistent("position", position, {.shown = Shown::as_real, .is_position = true});
  fields.add_persistent("velocity", velocity, {.shown = Shown::as_real});
  fields.add_derived("density", density, {.shown = Shown::as_real});
  fields.add_persistent("pressure", pressure, {.shown = Shown::as_real});
  fields.add_scratch("acceleration", acceleration);
  std::iota(id.begin(), id.end(), static_cast<Index>(share.first_id()));
  if (scene.walls == WallModel::extrapolated || scene.has_friction() || scene.records_loads)
    number_walls(initial);
}

/// Lets each fixed wall particle know its place in the initial state.
template <class Real>
void Fluid<Real>::number_walls(const InitialState& initial) {
  neighbourhood_.change_boundary([&](Boundary<Real>& walls) {
    walls.sample.assign(walls.cells.order().begin(), walls.cells.order().end());
    walls.owner.resize(walls.sample.size());
    for (std::size_t b = 0; b < initial.boundary_volume.size(); ++b) {
      walls.mass[b] = static_cast<Real>(scene.conventions.rest_density *
                                        initial.boundary_volume[walls.sample[b]]);
    }
  });
}

template <class Real>
bool Fluid<Real>::search(double travel) {
  if (neighbourhood_.has_lasting_neighbours() && ids_given_ == population_ &&
      skin_.covers(position, size(), team, ranks)) {
    follow_anchors();
    return false;
  }
  fields.resize(size());
  sort_by(position);
  if (skin_.pays_at(travel)) {
    skin_.anchor_at(position, team);
    search_from_anchors();
    return true;
  }
  skin_.drop();
  const CellList* ghost_cells = add_ghosts(position);
  if (has_ghosts_ && !awake.empty()) {
    note_stale_field(awake.data());
    refresh_now();
  }
  search_together([&] {
    neighbourhood_.find_neighbours(position, ghost_cells, awake.empty() ? nullptr : &awake);
  });
  return true;
}

template <class Real>
const CellList* Fluid<Real>::add_ghosts(VectorField<Real>& places) {
  const CellList* image_cells = domain_->add_ghosts(places);
  // A rank without ghosts may still have particles that are another's ghosts.
  has_ghosts_ = places.size() > size() || !ranks.is_alone();
  fields.make_room_for_ghosts(places.size());
  stale_.clear();
  return image_cells;
}

template <class Real>
template <class Search>
void Fluid<Real>::search_together(const Search& search) {
  if (ranks.is_alone()) return search();
  ranks.together([&] {
    try {
      search();
    } catch (const ParticleError& error) {
      // An index from before the sort means nothing on another rank.
      const std::span<const Index> order = neighbourhood_.order();
      const auto sorted = std::ranges::find(order, error.index()) - order.begin();
      throw ParticleError(id[static_cast<std::size_t>(sorted)], error.what());
    }
  });
}

template <class Real>
void Fluid<Real>::search_from_anchors() {
  add_ghosts(skin_.anchors());
  search_together([&] { neighbourhood_.find_lasting_neighbours(skin_.anchors()); });
  follow_anchors();
}

template <class Real>
void Fluid<Real>::follow_anchors() {
  neighbourhood_.follow(position);
  stale_.clear();
  note_stale_field(position.read());
}

template <class Real>
void Fluid<Real>::sort_by(VectorField<Real>& places) {
  domain_->sort(places, lineup());
  is_sorted_ = true;
  unsorted_before_ = 0;
  neighbourhood_.reorder(id);
  for (const auto& column : fields.columns()) {
    if (column.follows_particle()) neighbourhood_.reorder(*column.values);
  }
  if (&places != &position) neighbourhood_.reorder(places);
  population_ = ids_given_;
}

template <class Real>
void Fluid<Real>::finish_refresh() {
  domain_->finish_refresh(stale_);
  stale_.clear();
}

template <class Real>
void Fluid<Real>::refresh_now() {
  domain_->start_refresh(stale_);
  finish_refresh();
}

template <class Real>
void Fluid<Real>::add_particles(std::span<const Vec3d> at, const Vec3d& v) {
  const std::size_t first_id = std::exchange(ids_given_, ids_given_ + at.size());
  if (!ranks.leads()) return;
  const std::size_t before = size();
  if (before + at.size() > id.capacity())
    require_memory_for(static_cast<double>(ids_given_), ranks);
  fields.resize(before);  // The ghosts go.
  fields.resize(before + at.size());
  for (const Vec3d& x : at) {
    position.set(size(), x.as<Real>());
    velocity.set(size(), v.as<Real>());
    id.push_back(static_cast<Index>(first_id + size() - before));
  }
}

template <class Real>
Tally Fluid<Real>::compression_of(const Field<Real>& rho) {
  const auto rho_0 = static_cast<Real>(scene.conventions.rest_density);
  return tally([rho_0, rho = rho.data()](std::size_t i) {
    return std::max<Real>(rho[i] - rho_0, 0) / rho_0;
  });
}

template <class Real>
void Fluid<Real>::scale(Field<Real>& field, Real factor) {
  for_each([factor, f = field.data()](std::size_t i) { f[i] *= factor; });
}

template <class Real>
double Fluid<Real>::longest(const VectorField<Real>& field) {
  return longest_of(tally([v = field.read()](std::size_t i) { return dot(v[i], v[i]); }));
}

template <class Real>
void Fluid<Real>::set_velocity_by_id(const VectorField<double>& by_id) {
  const IdRoutes homes = routes();
  for (int axis = 0; axis < 3; ++axis)
    homes.from_homes(by_id.component(axis), velocity.component(axis).data());
}

template <class Real>
Particles Fluid<Real>::particles() const {
  Particles result;
  result.share = share;
  const IdRoutes homes = routes();
  for (const auto& column : fields.columns()) {
    if (column.traits.shown == Shown::no) continue;
    result.add_column(column.name, column.traits.shown == Shown::as_whole_number) =
        homes.to_homes(column.values->data());
  }
  return result;
}

// In cell order, on which the order of every later sum depends. Ranks may load any consecutive
// parts of what was saved, since the next search hands each particle to its owner.
template <class Real>
void Fluid<Real>::keep(const Archive& archive) {
  archive.of_particles("id", id);
  if (archive.is_loading()) {
    archive.require(routes().are_sound(), "id");
    population_ = ids_given_ = ranks.sum(size());
    unsorted_before_ = ranks.sum_before(size());
    is_sorted_ = false;
    domain_->forget_partition();
    fields.resize(0);
    fields.resize(size());
  }
  for (const auto& column : fields.columns()) {
    if (column.lifetime == Lifetime::scratch || column.lifetime == Lifetime::hint) continue;
    archive.of_particles(column.name, *column.values, size());
  }
  const Archive skin = archive.part("skin");
  skin_.keep(skin, size());
  if (!archive.is_loading() || !skin_.is_anchored()) return;
  sort_by(skin_.anchors());
  search_from_anchors();
}

template class Fluid<float>;
template class Fluid<double>;

}  // namespace sphbench
