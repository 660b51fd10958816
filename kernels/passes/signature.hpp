#pragma once

// Besides its arithmetic, a pass states what it writes, in `result()`, and which of its arguments
// it reads at neighbours, in `neighbour_fields()`. One with the member `runs_at_walls` visits the
// wall particles, each with the fluid around it.

#include <tuple>

#include "kernels/base/field.hpp"
#include "kernels/conventions.hpp"

namespace sphbench {

/// `values` is a Real* or Vectors<Real>. Golden cases record it under `stage`.
template <class Values>
struct PassResult {
  const char* stage;
  Values values;
};
template <class Values>
PassResult(const char*, Values) -> PassResult<Values>;

template <class Pass>
concept WallPass = Pass::runs_at_walls;
template <class Pass>
concept FluidPass = !WallPass<Pass>;

/// Its reference returns each particle's compression. Only such a pass makes ranks wait for a sum.
template <class Pass>
concept TallyingPass = Pass::tallies_compression;

/// Its result is of no use to a particle that does not move.
template <class Pass>
concept ForcePass = requires(Pass pass) {
  pass.acceleration.x[0] = 0;
};

}  // namespace sphbench
