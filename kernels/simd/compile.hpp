#pragma once

#include "kernels/simd/instruction_set.hpp"
#include "kernels/simd/limits.hpp"
#include "kernels/simd/search.hpp"
#include "kernels/simd/tile_view.hpp"

namespace sphbench::simd {

// `flatten` inlines every helper. An out-of-line copy of a shared inline function, compiled with
// this instruction set, could otherwise be the one that the linker keeps for the whole program.

template <class Isa>
[[gnu::flatten]] void search_tile(const SearchJob& job) {
  TileSearch<Isa>(job).run();
}

template <class Isa, class Pass>
[[gnu::flatten]] Tally run_tile(const Pass& pass, const TileJob& job) {
  // Vector stores may alias anything but locals, so copies keep the pointers in registers.
  const Pass local_pass = pass;
  const TileJob local_job = job;
  TileView<Isa> tile(local_job);
  local_pass.simd(tile);
  return tile.tally();
}

template <class Isa, class... Pass>
constexpr InstructionSet compile_passes(std::tuple<TileFunction<Pass>...> /*signatures*/) {
  return {
      Isa::width, &search_tile<Isa>, {&run_tile<Isa, Pass>...}, &stream<Isa>, &multiply_add<Isa>};
}

template <class Isa>
constexpr InstructionSet compile() {
  return compile_passes<Isa>(WithAllPasses<TileFunctions>{});
}

}  // namespace sphbench::simd
