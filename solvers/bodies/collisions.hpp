#pragma once

#include <span>

#include "kernels/search/boundary.hpp"
#include "solvers/bodies/rigid_body.hpp"

namespace sphbench {

/// Keeps free bodies a spacing from walls and from each other, by impulses at their particles.
class Collisions {
 public:
  /// Changes the velocities that are about to act for `dt`. `bodies` is indexed by owner, so its
  /// first stands for all that is fixed.
  template <class Real>
  void resolve(const Boundary<Real>& boundary, const Scene& scene, std::span<RigidBody> bodies,
               double dt);

 private:
  struct Contact {
    std::size_t body, other;
    /// Among the body's particles.
    Index sample;
    /// The same point, in the periodic image that is nearest to each.
    Vec3d point, other_point;
    Vec3d normal;
    /// Along the normal, to the other's nearest particle.
    double distance;
    /// The least speed at which the two must part.
    double parting = 0;
    double pushed = 0;
    Vec3d rubbed{};
  };

  template <class Real>
  void find_at(const Boundary<Real>& boundary, Index b, std::span<const IndexRange> cells,
               double support);
  static void relax(Contact& contact, RigidBody& body, RigidBody& other);

  std::vector<Contact> contacts_;
};

}  // namespace sphbench
