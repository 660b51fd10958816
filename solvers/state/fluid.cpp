#include "solvers/state/fluid.hpp"

#include <algorithm>
#include <numeric>

#include "solvers/setup/initial_state.hpp"

namespace sphbench {

template <class Real>
Fluid<Real>::Fluid(const Scene& fluid_scene, const InitialState& initial, const Backend& backend,
                   int threads, double skin)
    : scene(fluid_scene),
      period(scene.period()),
      team(threads),
      fields(initial.position.size()),
      id(initial.position.size()),
      position(converted<Real>(initial.position)),
      domain_(Domain<Real>::of(scene, team)),
      neighbourhood_(backend, scene.conventions, initial.boundary, team, period, skin),
      skin_(skin, initial.position.size()) {
  fields.add_persistent("position", position, {.shown = Shown::as_real, .is_position = true});
  fields.add_persistent("velocity", velocity, {.shown = Shown::as_real});
  fields.add_derived("density", density, {.shown = Shown::as_real});
  fields.add_persistent("pressure", pressure, {.shown = Shown::as_real});
  fields.add_scratch("acceleration", acceleration);
  std::iota(id.begin(), id.end(), Index{0});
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
  if (neighbourhood_.has_lasting_neighbours() && skin_.covers(position, team)) {
    neighbourhood_.follow(position);
    return false;
  }
  fields.resize(size());
  domain_->rehome(position);
  sort_by(position);
  if (skin_.pays_at(travel)) {
    skin_.anchor_at(position, team);
    search_from_anchors();
    return true;
  }
  skin_.drop();
  const CellList* ghost_cells = domain_->add_ghosts(position);
  has_ghosts_ = position.size() > size();
  fields.make_room_for_ghosts(position.size());
  if (has_ghosts_ && !awake.empty()) refresh(awake.data());
  neighbourhood_.find_neighbours(position, ghost_cells, awake.empty() ? nullptr : &awake);
  return true;
}

template <class Real>
void Fluid<Real>::search_from_anchors() {
  neighbourhood_.find_lasting_neighbours(skin_.anchors());
  neighbourhood_.follow(position);
}

template <class Real>
void Fluid<Real>::sort_by(const VectorField<Real>& places) {
  neighbourhood_.sort(places);
  neighbourhood_.reorder(id);
  for (const auto& column : fields.columns()) {
    if (column.lifetime == Lifetime::persistent || column.lifetime == Lifetime::hint)
      neighbourhood_.reorder(*column.values);
  }
  population_ = static_cast<std::size_t>(domain_->reduce({static_cast<double>(size())}).sum);
}

template <class Real>
void Fluid<Real>::add_particles(std::span<const Vec3d> at, const Vec3d& v) {
  const std::size_t before = size();
  if (before + at.size() > id.capacity())
    require_memory_for(static_cast<double>(before + at.size()));
  fields.resize(before);  // The ghosts go.
  fields.resize(before + at.size());
  for (const Vec3d& x : at) {
    position.set(size(), x.as<Real>());
    velocity.set(size(), v.as<Real>());
    id.push_back(static_cast<Index>(size()));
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
  for (std::size_t i = 0; i < size(); ++i) velocity.set(i, by_id[id[i]].template as<Real>());
}

template <class Real>
Particles Fluid<Real>::particles() const {
  Particles result;
  for (const auto& column : fields.columns()) {
    if (column.traits.shown == Shown::no) continue;
    Field<double>& by_id =
        result.add_column(column.name, column.traits.shown == Shown::as_whole_number);
    by_id.resize(size());
    for (std::size_t i = 0; i < size(); ++i) by_id[id[i]] = (*column.values)[i];
  }
  return result;
}

// In cell order, on which the order of every later sum depends.
template <class Real>
void Fluid<Real>::keep(const Archive& archive) {
  archive.array("id", id);
  if (archive.is_loading()) {
    std::vector<bool> seen(size());
    for (const Index i : id) {
      archive.require(i < size() && !seen[i], "id");
      seen[i] = true;
    }
    fields.resize(0);
    fields.resize(size());
  }
  for (const auto& column : fields.columns()) {
    if (column.lifetime == Lifetime::scratch || column.lifetime == Lifetime::hint) continue;
    Field<Real> owned(column.values->data(), column.values->data() + size());
    archive.array(column.name, owned, size());
    if (archive.is_loading()) column.values->swap(owned);
  }
  const Archive skin = archive.part("skin");
  skin_.keep(skin, size());
  if (!archive.is_loading() || skin_.anchors().size() == 0) return;
  sort_by(skin_.anchors());
  skin.require(std::ranges::is_sorted(neighbourhood_.order()), "anchor");
  search_from_anchors();
}

template class Fluid<float>;
template class Fluid<double>;

}  // namespace sphbench
