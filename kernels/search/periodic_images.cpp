#include "kernels/search/periodic_images.hpp"

#include "kernels/base/errors.hpp"

namespace sphbench {

// A little over the support, so that the search alone decides pairs that rounding puts on it.
template <class Real>
PeriodicImages<Real>::PeriodicImages(const Period& period, double support)
    : period_(period), reach_(1.001 * support), cells_(support) {}

template <class Real>
void PeriodicImages<Real>::wrap(VectorField<Real>& position, Team& team) const {
  team.for_each(Team::blocks(position.size()), [&](std::size_t block, std::size_t /*worker*/) {
    const std::size_t end = std::min(position.size(), (block + 1) * Team::block_size);
    for (int axis = 0; axis < 3; ++axis) {
      if (!period_.wraps(axis)) continue;
      // Both ends count as inside, so that wrapping twice equals wrapping once.
      const auto low = static_cast<Real>(period_.low[axis]);
      const auto high = static_cast<Real>(period_.low[axis] + period_.length[axis]);
      Real* x = position.component(axis).data();
      for (std::size_t i = block * Team::block_size; i < end; ++i) {
        if (x[i] >= low && x[i] <= high) continue;
        const double inside = period_.wrapped(Vec3d{x[i], x[i], x[i]})[axis];
        x[i] = std::clamp(static_cast<Real>(inside), low, high);
      }
    }
  });
}

template <class Real>
void PeriodicImages<Real>::add_images_of(Index i, const Vec3d& x) {
  Vec3<int> least;
  Vec3<int> most;
  for (int axis = 0; axis < 3; ++axis) {
    if (!period_.wraps(axis)) continue;
    const double along = x[axis] - period_.low[axis];
    most[axis] = along < reach_ ? 1 : 0;
    least[axis] = along > period_.length[axis] - reach_ ? -1 : 0;
  }
  if (least == most) return;
  for (Vec3<int> n = least; n.z <= most.z; ++n.z) {
    for (n.y = least.y; n.y <= most.y; ++n.y) {
      for (n.x = least.x; n.x <= most.x; ++n.x) {
        if (n == Vec3<int>{}) continue;
        const Vec3d shift = each_times(n.as<double>(), period_.length);
        original_.push_back(i);
        shift_.push_back(shift);
        unsorted_.push_back((x + shift).as<Real>());
      }
    }
  }
}

template <class Real>
void PeriodicImages<Real>::append_to(VectorField<Real>& position, Team& team) {
  const IndexRange all{0, static_cast<Index>(position.size())};
  append_to(position, {&all, 1}, team);
}

template <class Real>
void PeriodicImages<Real>::append_to(VectorField<Real>& position,
                                     std::span<const IndexRange> originals, Team& team) {
  owned_ = position.size();
  original_.clear();
  shift_.resize(0);
  unsorted_.resize(0);
  for (const IndexRange range : originals) {
    for (Index i = range.begin; i < range.end; ++i)
      add_images_of(i, position[i].template as<double>());
  }
  try {
    cells_.sort(unsorted_, team);
  } catch (const ParticleError& error) {
    throw ParticleError(original_[error.index()], error.what());
  }
  cells_.reorder(original_, spare_indices_, team);
  cells_.reorder(shift_, spare_, team);
  cells_.number_from(static_cast<Index>(owned_));
  position.resize(owned_ + original_.size());
  for (int axis = 0; axis < 3; ++axis) copy_shifted(position.component(axis).data(), axis, team);
}

template <class Real>
void PeriodicImages<Real>::copy(Real* values, Team& team) const {
  team.for_each_particle(original_.size(),
                         [values, ghosts = values + owned_, original = original_.data()](
                             std::size_t k) { ghosts[k] = values[original[k]]; });
}

template <class Real>
void PeriodicImages<Real>::copy_shifted(Real* values, int axis, Team& team) const {
  team.for_each_particle(original_.size(),
                         [values, ghosts = values + owned_, original = original_.data(),
                          shift = shift_.component(axis).data()](std::size_t k) {
                           ghosts[k] = static_cast<Real>(values[original[k]] + shift[k]);
                         });
}

template class PeriodicImages<float>;
template class PeriodicImages<double>;

}  // namespace sphbench
