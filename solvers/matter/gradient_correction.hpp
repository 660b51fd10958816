#pragma once

#include "kernels/base/mat3.hpp"

namespace sphbench {

/// Makes a sum over a particle's bonds the exact gradient of any linear field, also at a surface.
struct GradientCorrection {
  /// Bonds that span less along a direction than this share of the bulk's say nothing of it. The
  /// corner of a block has 0.4.
  static constexpr double least_span = 0.1;

  GradientCorrection() = default;
  /// `moment` is the sum of V w X (x) X over the bonds: the identity inside a lattice.
  explicit GradientCorrection(const Mat3d& moment)
      : spanned(moment * inverse(moment + Mat3d::diagonal(least_span))) {
    // Each round drives the eigenvalues above a half towards 1, and the others towards 0.
    for (int round = 0; round < 24; ++round)
      spanned = spanned * spanned * (Mat3d::diagonal(3) - 2.0 * spanned);
    factor = spanned * inverse(moment + Mat3d::identity() - spanned);
  }

  /// Projects onto the directions that the bonds span: all three, a sheet's two, or a thread's one.
  Mat3d spanned;
  /// The moment's inverse in those directions.
  Mat3d factor;
};

}  // namespace sphbench
