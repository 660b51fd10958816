#include "solvers/watch/escapes.hpp"

#include <algorithm>

#include "solvers/geometry/upright.hpp"

namespace sphbench {

template <class Real>
Escapes<Real>::Escapes(Dynamics<Real>& dynamics, const InitialState& initial)
    : dynamics_(dynamics),
      fluid_(dynamics.fluid),
      enclosure_(initial.enclosure),
      enclosing_body_(initial.enclosing_body),
      rim_(initial.rim) {}

template <class Real>
std::size_t Escapes<Real>::count_outside_fixed_walls() {
  const auto is_outside = [x = fluid_.position.read(), low = enclosure_->low.as<Real>(),
                           high = enclosure_->high.as<Real>()](std::size_t i) {
    const Vec3<Real> above = x[i] - high;
    const Vec3<Real> below = low - x[i];
    const Real beyond = std::max(std::max(std::max(above.x, below.x), std::max(above.y, below.y)),
                                 std::max(above.z, below.z));
    return beyond > 0 ? Real{1} : Real{0};
  };
  return static_cast<std::size_t>(fluid_.tally(is_outside).sum);
}

template <class Real>
std::size_t Escapes<Real>::count() {
  if (!enclosure_) return 0;
  if (!enclosing_body_) {
    const std::size_t outside = count_outside_fixed_walls();
    if (outside == 0 || !rim_) return outside;
  }
  const BodyState pose = enclosing_body_ ? dynamics_.poses()[*enclosing_body_] : BodyState{};
  const Vec3d up = up_against(fluid_.scene.gravity);
  struct Leaver {
    Index id;
    bool is_over_rim;
  };
  std::vector<Leaver> leavers;
  std::size_t leaked = 0;
  for (std::size_t i = 0; i < fluid_.size(); ++i) {
    const Vec3d x = pose.first_place_of(fluid_.position[i].template as<double>());
    if (enclosure_->contains(x)) continue;
    // A particle rolls off the rim a little below its top.
    const bool is_high = rim_ && dot(up, x) > *rim_ - fluid_.scene.conventions.spacing;
    const auto known = has_spilled_.find(fluid_.id[i]);
    if (known == has_spilled_.end()) leavers.push_back({fluid_.id[i], is_high});
    leaked += (known == has_spilled_.end() ? is_high : known->second) ? 0 : 1;
  }
  // Every rank remembers them, since they move on to others.
  for (const Leaver& leaver : fluid_.ranks.gather(std::move(leavers))) {
    has_spilled_[leaver.id] = leaver.is_over_rim;
    spilled_ += leaver.is_over_rim ? 1 : 0;
  }
  return fluid_.ranks.sum(leaked);
}

template <class Real>
void Escapes<Real>::stop() {
  dynamics_.has_new_velocities = true;
  for (std::size_t i = 0; enclosure_ && !enclosing_body_ && i < fluid_.size(); ++i) {
    if (!enclosure_->contains(fluid_.position[i].template as<double>())) fluid_.velocity.set(i, {});
  }
}

template <class Real>
void Escapes<Real>::report(Figures& figures) const {
  if (rim_) figures["spilled"] = static_cast<double>(spilled_);
}

template <class Real>
void Escapes<Real>::keep(const Archive& archive) {
  Field<Index> spilled;
  Field<Index> leaked;
  for (const auto& [id, over_rim] : has_spilled_) (over_rim ? spilled : leaked).push_back(id);
  for (Field<Index>* ids : {&spilled, &leaked}) std::sort(ids->begin(), ids->end());
  archive.array("spilled", spilled);
  archive.array("leaked", leaked);
  for (const Index id : spilled) has_spilled_[id] = true;
  for (const Index id : leaked) has_spilled_[id] = false;
  spilled_ = spilled.size();
}

template class Escapes<float>;
template class Escapes<double>;

}  // namespace sphbench
