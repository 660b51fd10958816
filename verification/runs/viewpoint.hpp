#pragma once

#include "solvers/geometry/images.hpp"
#include "solvers/setup/body_force.hpp"
#include "solvers/setup/local_frame.hpp"

namespace sphbench {

/// The period as a Viewpoint sees it.
inline Period period_in_view(const Scene& scene, const Vec3d& origin) {
  Period period = scene.period();
  period.low -= origin;
  return turned_by(upright(up_in(scene)), period);
}

/// Turns a run so that up is y, and measures it from its own origin, as pictures need it.
class Viewpoint {
 public:
  Viewpoint(const Scene& scene, const InitialState& initial)
      : turn_(upright(up_in(scene))), initial_(initial) {
    if (turn_.y == Vec3d{0, 1, 0}) return;
    turned_ = initial;
    turn(turned_->position);
    turn(turned_->boundary);
    for (BodySamples& body : turned_->bodies) {
      body.centre = turn_ * body.centre;
      turn(body.offsets);
    }
  }

  const InitialState& initial() const { return turned_ ? *turned_ : initial_; }

  /// Changes the positions and the bodies' poses.
  void apply_to(Particles& particles) const {
    translate(particles, -particles.origin);
    if (!turned_) return;
    turn(particles.position);
    for (BodyState& body : particles.bodies) {
      body.centre = turn_ * body.centre;
      body.rotation = turn_ * body.rotation * transposed(turn_);
    }
  }

 private:
  void turn(VectorField<double>& points) const {
    for (std::size_t i = 0; i < points.size(); ++i) points.set(i, turn_ * points[i]);
  }

  Mat3d turn_;
  const InitialState& initial_;
  std::optional<InitialState> turned_;
};

}  // namespace sphbench
