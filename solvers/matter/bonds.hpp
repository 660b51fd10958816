#pragma once

#include <vector>

#include "kernels/conventions.hpp"
#include "kernels/passes/matter/elasticity.hpp"
#include "solvers/setup/scene.hpp"
#include "solvers/state/archive.hpp"

namespace sphbench {

/// Solenthaler (5.8): W = c (2h / pi) (1 - sin(pi r / 2h)).
class CosineKernel {
 public:
  explicit CosineKernel(const Conventions& conventions);
  double value(double r) const;
  double slope(double r) const;

 private:
  double h_, c_;
};

/// Each solid particle's own neighbours and where they lie at rest (Solenthaler 5.2.1), by id.
template <class Real>
class Bonds {
 public:
  Bonds(std::size_t particles, const Conventions& conventions,
        Elasticity elasticity = Elasticity::thesis);

  /// Does nothing if they are bonded already, or too close or too far apart for a bond.
  void join(Index i, Index j, const Vec3d& from_i_to_j);
  void part(Index i, Index j);
  void part_from_all(Index i);

  Index count(Index i) const { return count_[i]; }
  Index other(Index i, Index k) const { return other_[k * stride_ + i]; }
  Vec3d rest(Index i, Index k) const { return rest_[k * stride_ + i].template as<double>(); }
  double weight(Index i, Index k) const { return weight_[k * stride_ + i]; }
  /// Solenthaler (5.2), which is larger at a surface. A corrected gradient needs the true volume.
  Real volume(Index i) const {
    return static_cast<Real>(is_corrected_ ? cell_volume_ : volume_scale_ / kernel_sum_[i]);
  }
  /// Grows with every change.
  std::size_t revision() const { return revision_; }
  BondRows<Real> rows() const {
    return {count_.data(), stride_, other_.data(), rest_.read(), weight_.data()};
  }

  /// Numbers the sets of chosen particles that bonds connect, from 1. The others get 0.
  std::vector<Index> groups(const std::vector<bool>& chosen) const;
  void keep(const Archive& archive);

 private:
  void add(Index i, Index j, const Vec3d& rest);
  void remove(Index i, Index j);

  double slope(double r) const;

  CosineKernel kernel_;
  bool is_corrected_;
  double support_, cell_volume_;
  /// They make the volume and the gradient exact inside a lattice. Without them a body is 21% too
  /// soft at any resolution.
  double volume_scale_, gradient_scale_;
  /// A vector's width more than the particles, which SIMD lanes past the end then read.
  std::size_t stride_;
  Field<Index> count_, other_;
  VectorField<Real> rest_;
  Field<Real> weight_;
  std::vector<double> kernel_sum_;
  std::size_t revision_ = 1;
};

}  // namespace sphbench
