#pragma once

#include <vector>

#include "kernels/base/field.hpp"
#include "kernels/threads/team.hpp"
#include "solvers/ranks/communicator.hpp"
#include "solvers/state/archive.hpp"

namespace sphbench {

/// Verlet's skin: lists that reach this much past the support miss no pair until two particles, or
/// one and a wall, have closed in by as much. It keeps the anchors: the positions of the search.
template <class Real>
class Skin {
 public:
  /// A width of zero is never used.
  Skin(double width, std::size_t particles);

  /// Lists with a skin cost every pass more, so they must last at least two steps. `travel` is the
  /// furthest that a particle goes in one.
  bool pays_at(double travel) const { return 2 * travel < width_; }

  void anchor_at(const VectorField<Real>& position, Team& team);
  void drop() { is_anchored_ = false; }
  /// Lists with a skin are in use.
  bool is_anchored() const { return is_anchored_; }
  VectorField<Real>& anchors() { return anchors_; }

  /// Lists made at the anchors still hold every pair within the support, on all ranks. Each looks
  /// at the particles that it owns.
  bool covers(const VectorField<Real>& position, std::size_t owned, Team& team,
              Communicator& ranks);

  void keep(const Archive& archive, std::size_t particles);

 private:
  /// Of displacements. It always holds zero, which is that of the walls.
  struct Bounds {
    Vec3<Real> low, high;

    Bounds joined(const Bounds& other) const;
  };

  double width_;
  bool is_anchored_ = false;
  VectorField<Real> anchors_;
  std::vector<Bounds> bounds_of_block_;
};

}  // namespace sphbench
