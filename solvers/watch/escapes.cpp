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
  std::vector<Leaver> leavers;
  for (std::size_t i = 0; i < fluid_.size(); ++i) {
    const Vec3d x = pose.first_place_of(fluid_.position[i].template as<double>());
    if (enclosure_->contains(x)) continue;
    // A particle rolls off the rim a little below its top.
    const bool is_high = rim_ && dot(up, x) > *rim_ - fluid_.scene.conventions.spacing;
    leavers.push_back({fluid_.id[i], is_high});
  }
  return remember(leavers);
}

template <class Real>
std::size_t Escapes<Real>::remember(const std::vector<Leaver>& leavers) {
  if (!fluid_.ranks.any(!leavers.empty())) return 0;
  std::vector<std::vector<Leaver>> to_homes(fluid_.ranks.size());
  for (const Leaver& leaver : leavers) to_homes[fluid_.share.home_of(leaver.id)].push_back(leaver);
  std::size_t newly_spilled = 0;
  std::size_t leaked = 0;
  for (const std::vector<Leaver>& some : fluid_.ranks.swap(std::move(to_homes))) {
    for (const Leaver& leaver : some) {
      const auto [spilled, is_new] = has_spilled_.try_emplace(leaver.id, leaver.is_over_rim);
      newly_spilled += is_new && leaver.is_over_rim ? 1 : 0;
      leaked += spilled->second ? 0 : 1;
    }
  }
  spilled_ += fluid_.ranks.sum(newly_spilled);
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
  archive.of_particles("spilled", spilled);
  archive.of_particles("leaked", leaked);
  if (!archive.is_loading()) return;
  std::vector<Leaver> leavers;
  for (const Index id : spilled) leavers.push_back({id, true});
  for (const Index id : leaked) leavers.push_back({id, false});
  remember(leavers);
}

template class Escapes<float>;
template class Escapes<double>;

}  // namespace sphbench
