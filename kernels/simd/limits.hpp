#pragma once

// Loops that do nothing but read, or nothing but multiply and add: the ceilings of every pass.

#include <array>

#include "kernels/simd/lanes.hpp"

namespace sphbench::simd {

template <class Isa, std::size_t Count>
float first_lane_of_sum(const std::array<typename Isa::Floats, Count>& parts) {
  typename Isa::Floats total(0.0F);
  for (const auto& part : parts) total += part;
  return Lanes<Isa>::spill(total)[0];
}

/// Reads four streams at once, since one alone leaves some prefetchers idle. `count` must be a
/// multiple of 4 * max_width.
template <class Isa>
[[gnu::flatten]] float stream(const float* data, std::size_t count) {
  std::array<typename Isa::Floats, 4> sums;
  sums.fill(0.0F);
  const std::size_t share = count / sums.size();
  for (std::size_t i = 0; i < share; i += Isa::width) {
    for (std::size_t k = 0; k < sums.size(); ++k) sums[k] += Lanes<Isa>::load(data + k * share + i);
  }
  return first_lane_of_sum<Isa>(sums);
}

/// Twelve independent chains hide the latency of every FMA unit.
template <class Isa>
[[gnu::flatten]] float multiply_add(std::size_t lane_operations, float factor) {
  using Floats = typename Isa::Floats;
  std::array<Floats, 12> chains;
  for (std::size_t k = 0; k < chains.size(); ++k) chains[k] = static_cast<float>(k);
  for (std::size_t done = 0; done < lane_operations; done += chains.size() * Isa::width) {
    for (Floats& chain : chains) chain = fma(chain, Floats(factor), Floats(factor));
  }
  return first_lane_of_sum<Isa>(chains);
}

}  // namespace sphbench::simd
