#pragma once

#include <array>
#include <xsimd/xsimd.hpp>

#include "kernels/simd/layout.hpp"
#include "kernels/simd/selection.hpp"

namespace sphbench::simd {

/// A record in each lane: a vector and a scalar.
template <class Floats>
struct Records {
  Vec3<Floats> vector;
  Floats scalar;
};

/// Loads and stores that are the same on every instruction set.
template <class Isa>
struct Lanes {
  using Floats = typename Isa::Floats;
  using Offsets = xsimd::batch<Offset, typename Floats::arch_type>;
  static constexpr std::size_t width = Isa::width;

  static Floats load(const float* from) { return Floats::load_unaligned(from); }
  template <class T>
  static Vec3<Floats> load(Vectors<T> from, std::size_t i) {
    return {load(from.x + i), load(from.y + i), load(from.z + i)};
  }
  static Vec3<Floats> splat(const Vec3<float>& v) {
    return {Floats(v.x), Floats(v.y), Floats(v.z)};
  }

  /// Lane l holds value(l), worked out by the compiler.
  template <class Value>
  static Floats constant(Value /*value*/) {
    return constant_batch<Floats, Value>();
  }
  template <class Value>
  static Offsets constant_offsets(Value /*value*/) {
    return constant_batch<Offsets, Value>();
  }

  static std::array<float, width> spill(Floats v) {
    std::array<float, width> lanes;
    v.store_unaligned(lanes.data());
    return lanes;
  }

  /// Lane l comes from address(l).
  template <class Address>
  static Records<Floats> gather(const Address& address) {
    return transposed(quads<0>(address), quads<1>(address), quads<2>(address), quads<3>(address));
  }

  /// Quad q holds the record of lane 4 q + Lane.
  template <std::size_t Lane, class Address>
  static Floats quads(const Address& address) {
    return Isa::load_quads([&](std::size_t quad) { return address(4 * quad + Lane); });
  }

  static Records<Floats> transposed(Floats a, Floats b, Floats c, Floats d) {
    Isa::transpose(a, b, c, d);
    return {{a, b, c}, d};
  }

 private:
  template <class Batch, class Value>
  static Batch constant_batch() {
    using Lane = typename Batch::value_type;
    static constexpr auto values = [] {
      std::array<Lane, Batch::size> lanes{};
      for (std::size_t lane = 0; lane < lanes.size(); ++lane) lanes[lane] = Lane(Value{}(lane));
      return lanes;
    }();
    return Batch::load_unaligned(values.data());
  }
};

}  // namespace sphbench::simd
