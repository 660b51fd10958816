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
  is_anchored_ = true;
  anchors_.resize(position.size());
  team.for_each_particle(position.size(), [to = anchors_.write(), x = position.read()](
                                              std::size_t i) { to.set(i, x[i]); });
}

template <class Real>
typename Skin<Real>::Bounds Skin<Real>::Bounds::joined(const Bounds& other) const {
  Bounds both;
  for (int axis = 0; axis < 3; ++axis) {
    both.low[axis] = std::min(low[axis], other.low[axis]);
    both.high[axis] = std::max(high[axis], other.high[axis]);
  }
  return both;
}

// No two displacements differ by more than the diagonal of the box around them all.
template <class Real>
bool Skin<Real>::covers(const VectorField<Real>& position, std::size_t owned, Team& team,
                        Communicator& ranks) {
  if (!is_anchored_) return false;
  bounds_of_block_.resize(Team::blocks(owned));
  team.for_each(bounds_of_block_.size(), [&](std::size_t block, std::size_t /*worker*/) {
    const std::size_t end = std::min(owned, (block + 1) * Team::block_size);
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
  for (const Bounds& bounds : bounds_of_block_) all = all.joined(bounds);
  all = ranks.reduce(all, [](const Bounds& a, const Bounds& b) { return a.joined(b); });
  return length(all.high - all.low) < usable_share * width_;
}

template <class Real>
void Skin<Real>::keep(const Archive& archive, std::size_t particles) {
  if (archive.is_loading()) drop();
  if (width_ == 0 || !archive.has("is-anchored")) return;
  archive("is-anchored", is_anchored_);
  if (!is_anchored_) return;
  for (int axis = 0; axis < 3; ++axis)
    archive.of_particles(std::string("anchor.") + "xyz"[axis], anchors_.component(axis), particles);
}

template class Skin<float>;
template class Skin<double>;

}  // namespace sphbench
