#pragma once

#include <immintrin.h>

#include <bit>
#include <cstdint>
#include <xsimd/xsimd.hpp>

#include "kernels/simd/selection.hpp"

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

  /// Fills each quad with the least of all quads.
  static Floats least_quad(Floats v) { return _mm256_min_ps(v, _mm256_permute2f128_ps(v, v, 1)); }

  /// Of two rows of neighbours, which lie as offset_slot() says.
  static std::size_t offset_of(const std::uint16_t* rows, std::size_t slot) { return rows[slot]; }

  /// The lanes in which x is shorter than that.
  static Selection shorter(const Vec3<Floats>& x, Floats squared_length) {
    const auto lanes = static_cast<unsigned>(_mm256_movemask_ps(excess_of(x, squared_length)));
    return {lanes, static_cast<std::size_t>(std::popcount(lanes))};
  }

  /// Moves the selected lanes to the front.
  static Floats compress(Floats v, Selection kept) {
    const auto& order = compressing_orders<std::int32_t, width, 1>[kept.lanes];
    return _mm256_permutevar8x32_ps(v, _mm256_load_si256(reinterpret_cast<const __m256i*>(&order)));
  }

  /// One for each lane, in the form that store_compressed() takes.
  static __m128i load_offsets(const std::uint16_t* from) {
    return _mm_loadu_si128(reinterpret_cast<const __m128i*>(from));
  }
  /// Stores those of the selected lanes, and arbitrary ones after them.
  static void store_compressed(std::uint16_t* to, __m128i offsets, Selection kept) {
    const auto& order = compressing_orders<std::uint8_t, width, 2>[kept.lanes];
    _mm_storeu_si128(
        reinterpret_cast<__m128i*>(to),
        _mm_shuffle_epi8(offsets, _mm_load_si128(reinterpret_cast<const __m128i*>(&order))));
  }

  /// Among the 2 * width offsets at this aligned address. That many or more if there is none.
  static std::size_t first_equal(const std::uint16_t* offsets, std::uint16_t wanted) {
    const __m256i equal =
        _mm256_cmpeq_epi16(_mm256_load_si256(reinterpret_cast<const __m256i*>(offsets)),
                           _mm256_set1_epi16(static_cast<std::int16_t>(wanted)));
    const auto bytes = static_cast<unsigned>(_mm256_movemask_epi8(equal));
    return static_cast<std::size_t>(std::countr_zero(bytes)) / 2;
  }
};

}  // namespace sphbench::simd
