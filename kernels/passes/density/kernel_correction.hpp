#pragma once

#include "kernels/passes/signature.hpp"

namespace sphbench {

/// The factor that makes the kernel's weights sum to one. It exceeds one at a free surface.
template <class Real>
struct KernelCorrection {
  const Real* density;
  Real* correction;

  auto result() const { return PassResult{"kernel-correction", correction}; }
  auto neighbour_fields() const { return std::tuple(density); }

  // Nie (11), with the walls counted as in (7).
  template <class Pairs>
  void reference(const Pairs& s, Index i) const {
    Real sum = s.mass / density[i] * s.w(Real{0});
    for (const Index j : s.fluid(i)) sum += s.mass / density[j] * s.w(s.x[i] - s.x[j]);
    for (const Index b : s.boundary(i)) {
      sum += s.psi[b] / s.rest_density * s.w(s.x[i] - s.x_boundary[b]);
    }
    correction[i] = 1 / sum;
  }

  template <class Tile>
  void simd(Tile& tile) const {
    const auto volume_of = [&](const auto& source) { return tile.mass / source.load(density); };
    const auto fluid = tile.stage([&](const auto& block) {
      return typename Tile::Record{block.load(tile.x), volume_of(block)};
    });
    const auto boundary = tile.stage_boundary(
        [&](const auto& /*block*/, auto psi) { return psi / tile.rest_density; });
    tile.with_kernel([&](const auto& kernel) {
      tile.for_each_slice([&](const auto& slice) {
        const auto x_i = slice.load(tile.x);
        auto sum = volume_of(slice) * kernel.value(tile.zero());
        const auto add = [&](const auto& record) {
          const auto x_ij = x_i - record.vector;
          sum += record.scalar * kernel.value(kernel.q(dot(x_ij, x_ij)));
        };
        slice.for_each_fluid([&](const auto& row) { add(row[fluid]); });
        slice.for_each_boundary([&](const auto& row) { add(row[boundary]); });
        slice.store(correction, 1.0F / (kernel.value_scale * sum));
      });
    });
  }
};

}  // namespace sphbench
