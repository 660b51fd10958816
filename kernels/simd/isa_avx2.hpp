#pragma once

#include <immintrin.h>

#include <array>
#include <cstdint>
#include <xsimd/xsimd.hpp>

namespace sphbench::simd {

/// What xsimd lacks, for AVX2 with FMA. A quad is four lanes: one record.
struct Avx2 {
  using Floats = xsimd::batch<float, xsimd::fma3<xsimd::avx2>>;
  static constexpr std::size_t width = 8;

  /// Quad q comes from address(q).
  template <class Address>
  static Floats load_quads(const Address& address) {
    return _mm256_insertf128_ps(_mm256_castps128_ps256(_mm_load_ps(address(0))),
                                _mm_load_ps(address(1)), 1);
  }

  /// Transposes each quad's 4 x 4 matrix.
  static void transpose(Floats& a, Floats& b, Floats& c, Floats& d) {
    const __m256 ab_low = _mm256_shuffle_ps(a, b, 0x44);
    const __m256 ab_high = _mm256_shuffle_ps(a, b, 0xEE);
    const __m256 cd_low = _mm256_shuffle_ps(c, d, 0x44);
    const __m256 cd_high = _mm256_shuffle_ps(c, d, 0xEE);
    a = _mm256_shuffle_ps(ab_low, cd_low, 0x88);
    b = _mm256_shuffle_ps(ab_low, cd_low, 0xDD);
    c = _mm256_shuffle_ps(ab_high, cd_high, 0x88);
    d = _mm256_shuffle_ps(ab_high, cd_high, 0xDD);
  }

  /// Fills each quad with its own lane `Lane`.
  template <int Lane>
  static Floats splat_in_quads(Floats v) {
    return _mm256_permute_ps(v, Lane * 0x55);
  }

  /// A bit for each lane.
  static unsigned less(Floats a, Floats b) {
    return static_cast<unsigned>(_mm256_movemask_ps(_mm256_cmp_ps(a, b, _CMP_LT_OQ)));
  }
  static unsigned less_and_unequal(Floats a, Floats b, Floats c, Floats d) {
    return static_cast<unsigned>(_mm256_movemask_ps(
        _mm256_and_ps(_mm256_cmp_ps(a, b, _CMP_LT_OQ), _mm256_cmp_ps(c, d, _CMP_NEQ_OQ))));
  }

  /// Moves the lanes whose bit is set to the front.
  static Floats compress(Floats v, unsigned lanes) {
    alignas(32) static constexpr auto orders = [] {
      std::array<std::array<std::int32_t, width>, 1U << width> table{};
      for (std::size_t bits = 0; bits < table.size(); ++bits) {
        std::size_t kept = 0;
        for (int lane = 0; lane < int{width}; ++lane) {
          if ((bits >> lane & 1) != 0) table[bits][kept++] = lane;
        }
      }
      return table;
    }();
    return _mm256_permutevar8x32_ps(
        v, _mm256_load_si256(reinterpret_cast<const __m256i*>(&orders[lanes])));
  }

  /// Stores whole numbers below 65536 as 16-bit integers: low[0], high[0], low[1], ...
  static void store_interleaved(std::uint16_t* to, Floats low, Floats high) {
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(to),
                        _mm256_or_si256(_mm256_cvttps_epi32(low),
                                        _mm256_slli_epi32(_mm256_cvttps_epi32(high), 16)));
  }
};

}  // namespace sphbench::simd
