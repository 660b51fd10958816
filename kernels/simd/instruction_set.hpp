#pragma once

#include <tuple>

#include "kernels/base/tally.hpp"
#include "kernels/passes/all.hpp"
#include "kernels/simd/layout.hpp"

namespace sphbench::simd {

template <class Pass>
using TileFunction = Tally (*)(const Pass&, const TileJob&);

template <template <class> class... Pass>
using TileFunctions = std::tuple<TileFunction<Pass<float>>...>;

/// The search and every pass, compiled for one instruction set. These pointers are the only way
/// into that code, so none of it runs on a processor that lacks it.
struct InstructionSet {
  std::size_t width;
  void (*search)(const SearchJob&);
  WithAllPasses<TileFunctions> passes;
  /// The loops of limits.hpp.
  float (*stream)(const float* data, std::size_t count);
  float (*multiply_add)(std::size_t lane_operations, float factor);

  template <class Pass>
  TileFunction<Pass> function_for() const {
    return std::get<TileFunction<Pass>>(passes);
  }
};

extern const InstructionSet avx2, avx512, neon;

}  // namespace sphbench::simd
