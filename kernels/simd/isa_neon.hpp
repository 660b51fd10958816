#pragma once

#include <arm_neon.h>

#include <bit>
#include <cstdint>
#include <cstring>
#include <xsimd/xsimd.hpp>

#include "kernels/simd/selection.hpp"

// xsimd refines estimates here, as 32-bit NEON must. The exact instructions take a fifth as many
// slots.
namespace xsimd {

inline batch<float, neon64> sqrt(const batch<float, neon64>& x) noexcept {
  return vsqrtq_f32(x);
}

template <>
inline batch<float, neon64>& batch<float, neon64>::operator/=(const batch& other) noexcept {
  return *this = vdivq_f32(*this, other);
}

}  // namespace xsimd

namespace sphbench::simd {

/// What xsimd lacks, for 64-bit NEON. isa_avx2.hpp describes the functions.
struct Neon {
  using Floats = xsimd::batch<float, xsimd::neon64>;
  static constexpr std::size_t width = 4;

  template <class Address>
  static Floats load_quads(const Address& address) {
    return vld1q_f32(address(0));
  }

  static void transpose(Floats& a, Floats& b, Floats& c, Floats& d) {
    const float32x4_t ac_low = vzip1q_f32(a, c);
    const float32x4_t ac_high = vzip2q_f32(a, c);
    const float32x4_t bd_low = vzip1q_f32(b, d);
    const float32x4_t bd_high = vzip2q_f32(b, d);
    a = vzip1q_f32(ac_low, bd_low);
    b = vzip2q_f32(ac_low, bd_low);
    c = vzip1q_f32(ac_high, bd_high);
    d = vzip2q_f32(ac_high, bd_high);
  }

  template <int Lane>
  static Floats splat_in_quads(Floats v) {
    return vdupq_laneq_f32(v, Lane);
  }

  static Floats least_quad(Floats v) { return v; }

  // The lanes share one load, since loads are what a pair loop runs out of.
  static std::size_t offset_of(const std::uint16_t* rows, std::size_t slot) {
    std::uint64_t four = 0;
    std::memcpy(&four, rows + slot / 4 * 4, sizeof four);
    return four >> (slot % 4 * 16) & 0xFFFF;
  }

  // One sum gives both numbers, since counting bits would take a second trip through a vector.
  static Selection shorter(const Vec3<Floats>& x, Floats squared_length) {
    const uint32x4_t is_shorter = vcltq_f32(dot(x, x), squared_length);
    const std::size_t sum = vaddvq_u32(vandq_u32(is_shorter, uint32x4_t{17, 18, 20, 24}));
    return {sum % 16, sum / 16};
  }

  static Floats compress(Floats v, Selection kept) {
    const auto& order = compressing_orders<std::uint8_t, width, 4>[kept.lanes];
    return vreinterpretq_f32_u8(vqtbl1q_u8(vreinterpretq_u8_f32(v), vld1q_u8(order.data())));
  }

  static uint8x8_t load_offsets(const std::uint16_t* from) {
    return vreinterpret_u8_u16(vld1_u16(from));
  }
  static void store_compressed(std::uint16_t* to, uint8x8_t offsets, Selection kept) {
    const auto& order = compressing_orders<std::uint8_t, width, 2>[kept.lanes];
    vst1_u16(to, vreinterpret_u16_u8(vtbl1_u8(offsets, vld1_u8(order.data()))));
  }

  static std::size_t first_equal(const std::uint16_t* offsets, std::uint16_t wanted) {
    const uint8x8_t equal = vmovn_u16(vceqq_u16(vld1q_u16(offsets), vdupq_n_u16(wanted)));
    const std::uint64_t bytes = vget_lane_u64(vreinterpret_u64_u8(equal), 0);
    return static_cast<std::size_t>(std::countr_zero(bytes)) / 8;
  }
};

}  // namespace sphbench::simd
