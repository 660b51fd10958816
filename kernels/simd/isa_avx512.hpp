#pragma once

// GCC 12 warns about the deliberately undefined vectors inside its own intrinsics (its bug 105593).
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <immintrin.h>
#pragma GCC diagnostic pop

#include <cstdint>
#include <xsimd/xsimd.hpp>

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

  static unsigned less(Floats a, Floats b) { return _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ); }
  static unsigned less_and_unequal(Floats a, Floats b, Floats c, Floats d) {
    return _mm512_mask_cmp_ps_mask(_mm512_cmp_ps_mask(c, d, _CMP_NEQ_OQ), a, b, _CMP_LT_OQ);
  }

  // Merging into v avoids the false dependency that the zeroing form has on AMD processors.
  static Floats compress(Floats v, unsigned lanes) {
    return _mm512_mask_compress_ps(v, static_cast<__mmask16>(lanes), v);
  }

  static void store_interleaved(std::uint16_t* to, Floats low, Floats high) {
    _mm512_storeu_si512(to, _mm512_or_si512(_mm512_cvttps_epi32(low),
                                            _mm512_slli_epi32(_mm512_cvttps_epi32(high), 16)));
  }
};

}  // namespace sphbench::simd
