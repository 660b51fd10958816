#include "kernels/search/boundary.hpp"

#include "kernels/base/errors.hpp"
#include "kernels/scalar/neighbour_list.hpp"
#include "kernels/scalar/smoothing.hpp"

namespace sphbench {

template <class Real>
Boundary<Real>::Boundary(const VectorField<double>& samples, const Conventions& conventions,
                         Team& team, const Period& period, double skin)
    : cells(conventions.support + skin), position(converted<Real>(samples)), mass(samples.size()) {
  if (period.any()) images_.emplace(period, conventions.support).wrap(position, team);
  try {
    cells.sort(position, team);
  } catch (const ParticleError& error) {
    throw InputError("boundary particle " + std::to_string(error.index()) + ": " + error.what());
  }
  cells.reorder(position, mass, team);
  add_ghosts(team);

  scalar::NeighbourList neighbours;
  neighbours.build(cells, position.read(), cells, position.read(), conventions.support, team,
                   nullptr, ghost_cells());
  team.for_each(cells.tiles().size(), [&](std::size_t tile, std::size_t /*worker*/) {
    for (Index b = cells.tiles()[tile].begin; b < cells.tiles()[tile].end; ++b) {
      double number_density = scalar::kernel_value(conventions, 0);
      for (const Index other : neighbours.of(b)) {
        const Vec3d apart =
            position[b].template as<double>() - position[other].template as<double>();
        number_density += scalar::kernel_value(conventions, length(apart));
      }
      mass[b] = static_cast<Real>(conventions.rest_density / number_density);
    }
  });
  if (images_) images_->copy(mass.data(), team);
}

template <class Real>
void Boundary<Real>::add_ghosts(Team& team) {
  if (!images_) return;
  images_->append_to(position, team);
  for (Field<Real>* field : {&mass, &owner}) {
    if (field->empty()) continue;
    field->resize(position.size());
    images_->copy(field->data(), team);
  }
}

template <class Real>
void Boundary<Real>::drop_ghosts() {
  const std::size_t owned = cells.order().size();
  position.resize(owned);
  mass.resize(owned);
  if (!owner.empty()) owner.resize(owned);
}

template <class Real>
void Boundary<Real>::balance(const Conventions& conventions, Team& team) {
  // Enough to bring a tenfold step in the sampling within a few percent.
  constexpr int rounds = 10;
  add_ghosts(team);
  scalar::NeighbourList neighbours;
  neighbours.build(cells, position.read(), cells, position.read(), conventions.support, team,
                   nullptr, ghost_cells());
  spare_.resize(mass.size());
  for (int round = 0; round < rounds; ++round) {
    team.for_each(cells.order().size(), [&](std::size_t b, std::size_t /*worker*/) {
      double density = mass[b] * scalar::kernel_value(conventions, 0);
      for (const Index other : neighbours.of(static_cast<Index>(b))) {
        if (!owner.empty() && owner[other] != owner[b]) continue;
        density +=
            mass[other] * scalar::kernel_value(conventions, length(position[b] - position[other]));
      }
      spare_[b] = static_cast<Real>(mass[b] * conventions.rest_density / density);
    });
    mass.swap(spare_);
    if (images_) images_->copy(mass.data(), team);
  }
  drop_ghosts();
}

template <class Real>
void Boundary<Real>::sort(Team& team) {
  if (images_) images_->wrap(position, team);
  cells.sort(position, team);
  cells.reorder(position, spare_, team);
  cells.reorder(mass, spare_, team);
  if (!owner.empty()) {
    cells.reorder(owner, spare_, team);
    cells.reorder(sample, spare_indices_, team);
  }
  add_ghosts(team);
}

template struct Boundary<float>;
template struct Boundary<double>;

}  // namespace sphbench
