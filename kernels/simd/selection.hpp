#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "kernels/base/vec3.hpp"

namespace sphbench::simd {

/// Some lanes of a vector.
struct Selection {
  /// A bit for each lane.
  std::size_t lanes;
  std::size_t count;
};

/// A squared length less another. Where lanes are selected by their sign, it saves a comparison.
template <class Floats>
Floats excess_of(const Vec3<Floats>& x, Floats squared_length) {
  return fma(x.z, x.z, fma(x.y, x.y, fms(x.x, x.x, squared_length)));
}

/// For each selection of `Width` lanes, the shuffle that moves them to the front. The shuffle moves
/// `Parts` parts of each lane.
template <class Part, std::size_t Width, std::size_t Parts>
alignas(64) inline constexpr auto compressing_orders = [] {
  std::array<std::array<Part, Width * Parts>, std::size_t{1} << Width> orders{};
  for (std::size_t lanes = 0; lanes < orders.size(); ++lanes) {
    std::size_t kept = 0;
    for (std::size_t part = 0; part < Width * Parts; ++part) {
      if ((lanes >> (part / Parts) & 1) != 0) orders[lanes][kept++] = static_cast<Part>(part);
    }
  }
  return orders;
}();

}  // namespace sphbench::simd
