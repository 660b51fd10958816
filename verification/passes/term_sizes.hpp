#pragma once

#include <cmath>

#include "kernels/scalar/smoothing.hpp"
#include "verification/passes/pass_rig.hpp"

namespace sphbench {

/// Sums of the magnitudes of the terms that a pass adds up for one particle. Rounding error is
/// proportional to these, not to the result, in which the terms mostly cancel.
///
/// A term's magnitude includes how far it moves when r is off by one rounding of the support. Near
/// the support's edge a kernel is tiny, but its error is not.
class TermSizes {
 public:
  TermSizes(const PassRig<double>& in, Index particle)
      : TermSizes(in, particle, in.position[particle], in.neighbourhood.fluid_neighbours(particle),
                  in.neighbourhood.boundary_neighbours(particle)) {}
  /// For a wall particle, and the fluid around it.
  TermSizes(const PassRig<double>& in, Index particle, std::vector<Index> wetting)
      : TermSizes(in, particle, in.neighbourhood.boundary().position[particle], std::move(wetting),
                  {}) {}

  const PassRig<double>& rig;
  const Index i;

  const std::vector<Index>& fluid() const { return fluid_; }
  const std::vector<Index>& boundary() const { return boundary_; }
  double distance(Index j) const { return length(x_ - rig.position[j]); }

  /// The sum over fluid neighbours of term(j).
  template <class Term>
  double over_fluid(const Term& term) const {
    double sum = 0;
    for (const Index j : fluid_) sum += term(j);
    return sum;
  }

  /// The sum over boundary neighbours of term(distance, psi).
  template <class Term>
  double over_walls(const Term& term) const {
    const Boundary<double>& walls = rig.neighbourhood.boundary();
    double sum = 0;
    for (const Index b : boundary_) sum += term(length(x_ - walls.position[b]), walls.mass[b]);
    return sum;
  }

  /// Of a density sum at these positions.
  double densities(const VectorField<double>& x) const {
    const double sum = value(0) + over_fluid([&](Index j) { return value(length(x[i] - x[j])); });
    return rig.conventions.mass * sum + over_boundary(x[i], &TermSizes::value);
  }

  /// Of the sum of m factor(j) grad W over fluid, and psi wall_factor grad W over the boundary.
  template <class Factor>
  double gradients(const Factor& factor, double wall_factor) const {
    double sum = 0;
    for (std::size_t k = 0; k < fluid_.size(); ++k) sum += factor(fluid_[k]) * fluid_gradients_[k];
    return rig.conventions.mass * sum + wall_factor * boundary_gradients_;
  }

  /// Of the sum of psi factor(b, distance) grad W over the boundary.
  template <class Factor>
  double wall_gradients(const Factor& factor) const {
    const Boundary<double>& walls = rig.neighbourhood.boundary();
    double sum = 0;
    for (const Index b : boundary_) {
      const double r = length(x_ - walls.position[b]);
      sum += walls.mass[b] * factor(b, r) * gradient(r);
    }
    return sum;
  }

  double value(double r) const {
    return with_sensitivity([&](double at) { return scalar::kernel_value(rig.conventions, at); },
                            r);
  }

  /// The SIMD passes multiply W'(r) / r by positions the size of the support, not by x_ij.
  double gradient(double r) const {
    const double h = rig.conventions.support;
    if (r <= coincident_fraction * h) return 0;
    const auto slope = [&](double at) { return scalar::kernel_slope(rig.conventions, at); };
    return with_sensitivity(slope, r) + std::abs(slope(r)) * (h / r - 1);
  }

  /// |f| + support |f'|
  template <class Function>
  double with_sensitivity(const Function& f, double r) const {
    constexpr double step = 1e-5;
    return std::abs(f(r)) +
           std::abs(f(r) - f(r * (1 - step))) / step * (r > 0 ? rig.conventions.support / r : 0);
  }

 private:
  TermSizes(const PassRig<double>& in, Index particle, const Vec3d& x, std::vector<Index> in_fluid,
            std::vector<Index> in_boundary)
      : rig(in),
        i(particle),
        x_(x),
        fluid_(std::move(in_fluid)),
        boundary_(std::move(in_boundary)),
        boundary_gradients_(over_boundary(x_, &TermSizes::gradient)) {
    for (const Index j : fluid_) fluid_gradients_.push_back(gradient(distance(j)));
  }

  double over_boundary(const Vec3d& x, double (TermSizes::*size)(double) const) const {
    const Boundary<double>& walls = rig.neighbourhood.boundary();
    double sum = 0;
    for (const Index b : boundary_) {
      sum += walls.mass[b] * (this->*size)(length(x - walls.position[b]));
    }
    return sum;
  }

  Vec3d x_;
  std::vector<Index> fluid_, boundary_;
  /// Most rows need these, and they are slow to compute.
  double boundary_gradients_;
  std::vector<double> fluid_gradients_;
};

}  // namespace sphbench
