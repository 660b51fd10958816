#pragma once

// IISPH's linear system. (A p)_i is the change of density that the pressure force causes in a step.

#include "kernels/passes/density/density_rate.hpp"
#include "kernels/passes/pressure/relaxation.hpp"
#include "kernels/passes/signature.hpp"

namespace sphbench {

template <class Real>
struct IisphDiagonal {
  const Real* density;
  Real dt;
  Real* diagonal;

  auto result() const { return PassResult{"a_ii", diagonal}; }
  auto neighbour_fields() const { return std::tuple(); }

  // Ihmsen (12), with d_ii and d_ji from (9) and section 4.
  template <class Pairs>
  void reference(const Pairs& s, Index i) const {
    const Real factor = -dt * dt / (density[i] * density[i]);
    Vec3<Real> d_ii;
    for (const Index j : s.fluid(i)) d_ii += factor * s.mass * s.grad_w(s.x[i] - s.x[j]);
    for (const Index b : s.boundary(i)) {
      d_ii += factor * s.psi[b] * s.grad_w(s.x[i] - s.x_boundary[b]);
    }
    Real a_ii = 0;
    for (const Index j : s.fluid(i)) {
      const Vec3<Real> grad_ij = s.grad_w(s.x[i] - s.x[j]);
      const Vec3<Real> d_ji = factor * s.mass * -grad_ij;
      a_ii += s.mass * dot(d_ii - d_ji, grad_ij);
    }
    for (const Index b : s.boundary(i)) {
      a_ii += s.psi[b] * dot(d_ii, s.grad_w(s.x[i] - s.x_boundary[b]));
    }
    diagonal[i] = a_ii;
  }

  template <class Tile>
  void simd(Tile& tile) const {
    tile.for_each_slice([&](const auto& slice) {
      const auto sum = slice.load(tile.gradients.sum);
      const auto step = dt / slice.load(density);
      slice.store(diagonal,
                  -(step * step) * (dot(sum, sum) + slice.load(tile.gradients.sum_of_squares)));
    });
  }
};

/// The second pass of an iteration; PressureAcceleration is the first. Tallies the compression.
template <class Real>
struct IisphJacobi {
  Vectors<const Real> pressure_acceleration;
  Real dt;
  Relaxation<Real> relaxation;

  auto result() const { return PassResult{"pressure", relaxation.next_pressure}; }
  auto neighbour_fields() const { return std::tuple(pressure_acceleration); }
  static constexpr bool tallies_compression = true;

  // The left side of Ihmsen (5). With the relaxation it equals (16).
  template <class Pairs>
  Real reference(const Pairs& s, Index i) const {
    const Real a_p = dt * dt * detail::density_rate(s, pressure_acceleration, i);
    return relaxation.reference(i, a_p, s.rest_density);
  }

  template <class Tile>
  void simd(Tile& tile) const {
    detail::for_each_density_rate(tile, pressure_acceleration, [&](const auto& slice, auto rate) {
      relaxation.simd(tile, slice, dt * dt * rate);
    });
  }
};

}  // namespace sphbench
