#pragma once

#include <algorithm>

#include "solvers/stepping/dynamics.hpp"

namespace sphbench {

/// How each wall particle moves: with its body, or with a sliding face of the tank.
template <class Real>
class WallMotion {
 public:
  WallMotion(Dynamics<Real>& dynamics, const InitialState& initial);

  /// Follows each search, since that may sort the walls anew.
  void update();
  /// The bodies have just moved for this long.
  void note_step(double dt);
  /// Of the body that wall particle b belongs to, as of update().
  Vec3d spin_at(std::size_t b) const {
    const auto owner = static_cast<std::size_t>(fluid_.boundary().owner[b]);
    return owner > 0 ? poses_[owner - 1].spin : Vec3d{};
  }
  bool has_spin() const {
    return std::any_of(poses_.begin(), poses_.end(),
                       [](const BodyState& body) { return body.spin != Vec3d{}; });
  }
  void keep(const Archive& archive);

  VectorField<Real> velocity;
  /// Gravity less the particle's acceleration.
  VectorField<Real> felt_gravity;

 private:
  Vec3d sliding_velocity_at(const Vec3d& x) const;
  void read_poses();

  Dynamics<Real>& dynamics_;
  Fluid<Real>& fluid_;
  const Field<Index> solid_;
  std::vector<BodyState> poses_;
  /// For each body: the velocity of its centre, then its spin.
  std::vector<Vec3d> last_motion_, rates_;
  /// For each body: how much of those rates its walls feel.
  std::vector<double> felt_share_;
  double last_dt_ = 0;
};

}  // namespace sphbench
