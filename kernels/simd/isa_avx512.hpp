#pragma once

// GCC 12 warns about the deliberately undefined vectors inside its own intrinsics (its bug 105593).
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <immintrin.h>
#pragma GCC diagnostic pop

#include <bit>
#include <cstdint>
#include <xsimd/xsimd.hpp>

#include "kernels/simd/selection.hpp"

namespace sphbench::simd {

/// What xsimd lacks, for AVX-512 F, CD, DQ and BW. isa_avx2.hpp describes the functions.
struct Avx512 {
  using Floats = xsimd::batch<float, xsimd::avx512bw>;
  static constexpr std::size_t width = 16;

  template <class Address>
  static Floats load_quads(const Address& address) {
    __m512 quads = _mm512_castps128_ps512(_mm_load_ps(address(0)));
    quads = _mm512_insertf32x4(quads, _mm_load_ps(address(1)), 1);
    quads = _mm512_insertf32x4(quads, _mm_load_ps(address(2)), 2);
    return _mm512_insertf32x4(quads, _mm_load_ps(address(3)), 3);
  }

  static void transpose(Floats& a, Floats& b, Floats& c, Floats& d) {
    const __m512 ab_low = _mm512_unpacklo_ps(a, b);
    const __m512 ab_high = _mm512_unpackhi_ps(a, b);
    const __m512 cd_low = _mm512_unpacklo_ps(c, d);
    const __m512 cd_high = _mm512_unpackhi_ps(c, d);
    a = _mm512_shuffle_ps(ab_low, cd_low, 0x44);
    b = _mm512_shuffle_ps(ab_low, cd_low, 0xEE);
    c = _mm512_shuffle_ps(ab_high, cd_high, 0x44);
    d = _mm512_shuffle_ps(ab_high, cd_high, 0xEE);
  }

  template <int Lane>
  static Floats splat_in_quads(Floats v) {
    return _mm512_permute_ps(v, Lane * 0x55);
  }

  static Floats least_quad(Floats v) {
    const __m512 halves = _mm512_min_ps(v, _mm512_shuffle_f32x4(v, v, 0x4E));
    return _mm512_min_ps(halves, _mm512_shuffle_f32x4(halves, halves, 0xB1));
  }

  static std::size_t offset_of(const std::uint16_t* rows, std::size_t slot) { return rows[slot]; }

  static Selection shorter(const Vec3<Floats>& x, Floats squared_length) {
    const unsigned lanes = _mm512_movepi32_mask(_mm512_castps_si512(excess_of(x, squared_length)));
    return {lanes, static_cast<std::size_t>(std::popcount(lanes))};
  }

  // Merging into v avoids the false dependency that the zeroing form has on AMD processors.
  static Floats compress(Floats v, Selection kept) {
    return _mm512_mask_compress_ps(v, static_cast<__mmask16>(kept.lanes), v);
  }

  // Only later extensions compress 16-bit lanes.
  static __m512i load_offsets(const std::uint16_t* from) {
    return _mm512_cvtepu16_epi32(_mm256_loadu_si256(reinterpret_cast<const __m256i*>(from)));
  }
  static void store_compressed(std::uint16_t* to, __m512i offsets, Selection kept) {
    const __m512i front =
        _mm512_mask_compress_epi32(offsets, static_cast<__mmask16>(kept.lanes), offsets);
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(to), _mm512_cvtepi32_epi16(front));
  }

  static std::size_t first_equal(const std::uint16_t* offsets, std::uint16_t wanted) {
    const unsigned equal = _mm512_cmpeq_epi16_mask(
        _mm512_load_si512(offsets), _mm512_set1_epi16(static_cast<std::int16_t>(wanted)));
    return static_cast<std::size_t>(std::countr_zero(equal));
  }
};

}  // namespace sphbench::simd
