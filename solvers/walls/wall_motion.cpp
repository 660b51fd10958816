#include "solvers/walls/wall_motion.hpp"

namespace sphbench {

template <class Real>
WallMotion<Real>::WallMotion(Dynamics<Real>& dynamics, const InitialState& initial)
    : dynamics_(dynamics),
      fluid_(dynamics.fluid),
      solid_(initial.boundary_solid),
      last_motion_(2 * initial.bodies.size()),
      rates_(last_motion_.size()) {
  // Feeling the last step's acceleration brakes a free body with the inertia of up to half the
  // fluid that it displaces, a step late. More than its own would make it overshoot ever further.
  for (const BodySamples& body : initial.bodies) {
    const std::optional<FreeBody>& free = body.solid.free;
    felt_share_.push_back(
        free ? std::min(1.0, free->density / fluid_.scene.conventions.rest_density) : 1);
  }
}

template <class Real>
void WallMotion<Real>::read_poses() {
  poses_.clear();
  dynamics_.tell_terms(&Term<Real>::add_poses, poses_);
}

// A particle in a corner lies behind several faces, and takes their mean.
template <class Real>
Vec3d WallMotion<Real>::sliding_velocity_at(const Vec3d& x) const {
  const Scene& scene = fluid_.scene;
  Vec3d sum;
  double faces = 0;
  for (int face = 0; scene.tank && face < 2 * scene.conventions.dim; ++face) {
    const int axis = face / 2;
    if (face % 2 == 0 ? x[axis] >= scene.tank->low[axis] : x[axis] <= scene.tank->high[axis])
      continue;
    sum += scene.sliding_walls[static_cast<std::size_t>(face)];
    ++faces;
  }
  return faces > 0 ? sum / faces : sum;
}

template <class Real>
void WallMotion<Real>::update() {
  const Boundary<Real>& walls = fluid_.boundary();
  if (rates_.empty() && velocity.size() == walls.position.size()) return;
  velocity.resize(walls.position.size());
  felt_gravity.resize(walls.position.size());
  read_poses();
  fluid_.team.for_each_particle(walls.size(), [&](std::size_t b) {
    const Vec3d x = walls.position[b].template as<double>();
    Vec3d v;
    Vec3d a;
    if (const auto owner = static_cast<std::size_t>(walls.owner[b]); owner > 0) {
      const BodyState& body = poses_[owner - 1];
      const Vec3d arm = fluid_.period.shortest(x - body.centre);
      v = body.velocity + cross(body.spin, arm);
      a = felt_share_[owner - 1] * (rates_[2 * owner - 2] + cross(rates_[2 * owner - 1], arm)) +
          cross(body.spin, cross(body.spin, arm));
    } else if (walls.sample[b] < solid_.size() && solid_[walls.sample[b]] == no_solid) {
      v = sliding_velocity_at(x);
    }
    velocity.set(b, v.as<Real>());
    felt_gravity.set(b, (fluid_.scene.gravity - a).template as<Real>());
  });
}

template <class Real>
void WallMotion<Real>::note_step(double dt) {
  if (rates_.empty()) return;
  read_poses();
  for (std::size_t k = 0; k < rates_.size(); ++k) {
    const Vec3d now = k % 2 == 0 ? poses_[k / 2].velocity : poses_[k / 2].spin;
    // The speed with which a body starts is no acceleration.
    rates_[k] = last_dt_ > 0 ? (now - last_motion_[k]) / ((last_dt_ + dt) / 2) : Vec3d{};
    last_motion_[k] = now;
  }
  last_dt_ = dt;
}

template <class Real>
void WallMotion<Real>::keep(const Archive& archive) {
  archive("last-dt", last_dt_);
  archive.array("last-motion", last_motion_, rates_.size());
  archive.array("rates", rates_, last_motion_.size());
}

template class WallMotion<float>;
template class WallMotion<double>;

}  // namespace sphbench
