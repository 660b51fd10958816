#pragma once

#include <arm_neon.h>

#include <array>
#include <cstdint>
#include <xsimd/xsimd.hpp>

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

  static unsigned less(Floats a, Floats b) { return bits(vcltq_f32(a, b)); }
  static unsigned less_and_unequal(Floats a, Floats b, Floats c, Floats d) {
    return bits(vbicq_u32(vcltq_f32(a, b), vceqq_f32(c, d)));
  }

  static Floats compress(Floats v, unsigned lanes) {
    static constexpr auto byte_orders = [] {
      std::array<std::array<std::uint8_t, 16>, 1U << width> table{};
      for (std::size_t set = 0; set < table.size(); ++set) {
        std::size_t kept = 0;
        for (std::uint8_t byte = 0; byte < 16; ++byte) {
          if ((set >> (byte / 4) & 1) != 0) table[set][kept++] = byte;
        }
      }
      return table;
    }();
    return vreinterpretq_f32_u8(
        vqtbl1q_u8(vreinterpretq_u8_f32(v), vld1q_u8(byte_orders[lanes].data())));
  }

  static void store_interleaved(std::uint16_t* to, Floats low, Floats high) {
    vst1q_u16(to, vreinterpretq_u16_u32(vsliq_n_u32(vcvtq_u32_f32(low), vcvtq_u32_f32(high), 16)));
  }

 private:
  static unsigned bits(uint32x4_t mask) {
    return vaddvq_u32(vandq_u32(mask, uint32x4_t{1, 2, 4, 8}));
  }
};

}  // namespace sphbench::simd
