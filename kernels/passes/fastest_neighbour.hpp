#pragma once

#include <algorithm>

#include "kernels/passes/signature.hpp"

namespace sphbench {

/// The highest speed among a particle and its neighbours.
template <class Real>
struct FastestNeighbour {
  Vectors<const Real> velocity;
  Real* top_speed;

  auto result() const { return PassResult{"top-speed", top_speed}; }
  auto neighbour_fields() const { return std::tuple(velocity); }

  // Goswami's algorithm 3, lines 6 to 8, seen from the particle that is woken.
  template <class Pairs>
  void reference(const Pairs& s, Index i) const {
    Real fastest = length(velocity[i]);
    for (const Index j : s.fluid(i)) fastest = std::max(fastest, length(velocity[j]));
    top_speed[i] = fastest;
  }

  // Squares are negated, so that the padding particle's 1 is never the least.
  template <class Tile>
  void simd(Tile& tile) const {
    const auto negated_square = [&](const auto& source) {
      const auto v = source.load(velocity);
      return -dot(v, v);
    };
    const auto squares = tile.stage([&](const auto& block) {
      return typename Tile::Record{tile.zero_vector(), negated_square(block)};
    });
    tile.for_each_slice([&](const auto& slice) {
      auto least = negated_square(slice);
      slice.for_each_fluid([&](const auto& row) { least = min(least, row[squares].scalar); });
      slice.store(top_speed, sqrt(abs(least)));
    });
  }
};

}  // namespace sphbench
