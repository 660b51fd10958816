#include "solvers/state/skin.hpp"

#include <algorithm>

namespace sphbench {
namespace {

// The rest is for the rounding of the search's distances.
constexpr double usable_share = 0.99;

}  // namespace

template <class Real>
Skin<Real>::Skin(double width, std::size_t particles) : width_(width) {
  if (width == 0) return;
  for (int axis = 0; axis < 3; ++axis) anchors_.component(axis).reserve(particles);
  bounds_of_block_.reserve(Team::blocks(particles));
}

template <class Real>
void Skin<Real>::anchor_at(const VectorField<Real>& position, Team& team) {
  anchors_.resize(position.size());
  team.for_each_particle(position.size(), [to = anchors_.write(), x = position.read()](
                                              std::size_t i) { to.set(i, x[i]); });
}

// No two displacements differ by more than the diagonal of the box around them all.
template <class Real>
bool Skin<Real>::covers(const VectorField<Real>& position, Team& team) {
  if (anchors_.size() == 0 || anchors_.size() != position.size()) return false;
  bounds_of_block_.resize(Team::blocks(position.size()));
  team.for_each(bounds_of_block_.size(), [&](std::size_t block, std::size_t /*worker*/) {
    const std::size_t end = std::min(position.size(), (block + 1) * Team::block_size);
    for (int axis = 0; axis < 3; ++axis) {
      const Real* const now = position.component(axis).data();
      const Real* const then = anchors_.component(axis).data();
      Real low = 0;
      Real high = 0;
#pragma omp simd reduction(min : low) reduction(max : high)
      for (std::size_t i = block * Team::block_size; i < end; ++i) {
        const Real moved = now[i] - then[i];
        low = moved < low ? moved : low;
        high = moved > high ? moved : high;
      }
      bounds_of_block_[block].low[axis] = low;
      bounds_of_block_[block].high[axis] = high;
    }
  });
  Bounds all;
  for (const Bounds& bounds : bounds_of_block_) {
    for (int axis = 0; axis < 3; ++axis) {
      all.low[axis] = std::min(all.low[axis], bounds.low[axis]);
      all.high[axis] = std::max(all.high[axis], bounds.high[axis]);
    }
  }
  return length(all.high - all.low) < usable_share * width_;
}

template <class Real>
void Skin<Real>::keep(const Archive& archive, std::size_t particles) {
  if (archive.is_loading()) drop();
  if (width_ == 0 || !archive.has("is-anchored")) return;
  bool is_anchored = anchors_.size() > 0;
  archive("is-anchored", is_anchored);
  if (is_anchored) archive.vectors("anchor", anchors_, particles);
}

template class Skin<float>;
template class Skin<double>;

}  // namespace sphbench
