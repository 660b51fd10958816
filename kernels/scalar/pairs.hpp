#pragma once

#include <span>

#include "kernels/particle_sets.hpp"
#include "kernels/scalar/neighbour_list.hpp"
#include "kernels/scalar/smoothing.hpp"

namespace sphbench::scalar {

/// The vocabulary of the reference passes, in the papers' notation: i and j are fluid particles,
/// b is a boundary particle.
template <class Real, class ValueKernel, class GradientKernel>
struct Pairs {
  const NeighbourList& fluid_list;
  const NeighbourList& boundary_list;
  ValueKernel value_kernel;
  GradientKernel gradient_kernel;
  Kernel<Viscous, Real> viscous_kernel;

  Vectors<const Real> x;
  Vectors<const Real> x_boundary;
  const Real* psi;
  Real mass, rest_density, support;
  int dim;

  std::span<const Index> fluid(Index i) const { return fluid_list.of(i); }
  std::span<const Index> boundary(Index i) const { return boundary_list.of(i); }
  Real w(Real r) const { return value_kernel.value(r); }
  Real w(const Vec3<Real>& x_ij) const { return value_kernel.value(length(x_ij)); }
  Vec3<Real> grad_w(const Vec3<Real>& x_ij) const { return gradient_kernel.gradient(x_ij); }
  /// x_ij . grad W / r^2, and zero for a pair at one point.
  Real slope_over_r(const Vec3<Real>& x_ij) const {
    return dot(x_ij, x_ij) > 0 ? dot(x_ij, grad_w(x_ij)) / dot(x_ij, x_ij) : 0;
  }
};

/// Calls use(pairs). The three usual kernels are compiled in. The others share one form that calls
/// through a pointer, since each form of all the passes adds four seconds to a build.
template <class Real, class Use>
auto with_pairs(const ParticleSets<Real>& sets, const NeighbourList& fluid,
                const NeighbourList& boundary, const Use& use) {
  const Conventions& c = sets.conventions;
  const auto use_with = [&](auto value_kernel, auto gradient_kernel) {
    return use(Pairs<Real, decltype(value_kernel), decltype(gradient_kernel)>{
        fluid, boundary, value_kernel, gradient_kernel, Kernel<Viscous, Real>(c), sets.position,
        sets.boundary_position, sets.boundary_mass, static_cast<Real>(c.mass),
        static_cast<Real>(c.rest_density), static_cast<Real>(c.support), c.dim});
  };
  if (c.kernel == KernelKind::cubic)
    return use_with(Kernel<Cubic, Real>(c), Kernel<Cubic, Real>(c));
  if (c.kernel == KernelKind::wendland)
    return use_with(Kernel<Wendland, Real>(c), Kernel<Wendland, Real>(c));
  if (c.kernel == KernelKind::mueller)
    return use_with(Kernel<Poly6, Real>(c), Kernel<Spiky, Real>(c));
  const Kernel<AnyShape<Real>, Real> any(
      c, with_kernels<Real>(c, [](auto kernel, auto /*the_same*/) { return kernel.any_shape(); }));
  return use_with(any, any);
}

}  // namespace sphbench::scalar
