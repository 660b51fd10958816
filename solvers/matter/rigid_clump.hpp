#pragma once

#include <vector>

#include "kernels/base/field.hpp"
#include "kernels/base/mat3.hpp"

namespace sphbench {

/// A rigid body made of particles (Solenthaler 5.3). A step first kicks its particles like any
/// others; the body then takes the momenta that they have together. So a body that gains or loses
/// particles keeps every momentum.
struct RigidClump {
  struct Member {
    Index id;
    double mass;
    /// Kept here in double, or rounding would slowly bend the body.
    Vec3d position;
    Vec3d velocity{};
  };
  /// At least two.
  std::vector<Member> members;

  /// Turns the members' kicked velocities into a rigid motion, and moves them by it.
  void advance(double dt) {
    double mass = 0;
    Vec3d centre;
    Vec3d velocity;
    for (const Member& member : members) {
      mass += member.mass;
      centre += member.mass * member.position;
      velocity += member.mass * member.velocity;
    }
    centre = centre / mass;
    velocity = velocity / mass;
    Vec3d momentum;
    Mat3d inertia;
    for (const Member& member : members) {
      const Vec3d r = member.position - centre;
      momentum += member.mass * cross(r, member.velocity);  // (5.9) and (5.11)
      inertia += member.mass * (Mat3d::diagonal(dot(r, r)) - outer(r, r));
    }
    // (5.10). A row of particles has no inertia about its axis, and no momentum about it either.
    const Mat3d mobility = inverse(inertia + Mat3d::diagonal(1e-9 * diagonal_sum(inertia)));
    const Mat3d turn = rotation_by(dt * (mobility * momentum));
    const Vec3d spin = turn * (mobility * (transposed(turn) * momentum));
    for (Member& member : members) {
      const Vec3d r = turn * (member.position - centre);
      member.position = centre + dt * velocity + r;
      member.velocity = velocity + cross(spin, r);
    }
  }
};

}  // namespace sphbench
