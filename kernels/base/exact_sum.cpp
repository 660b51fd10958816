#include "kernels/base/exact_sum.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace sphbench {
namespace {

constexpr int digit_bits = 32;
constexpr std::uint64_t digit_mask = 0xFFFFFFFF;
constexpr int least_exponent = -1074;

}  // namespace

void ExactSum::add(double term) {
  const auto bits = std::bit_cast<std::uint64_t>(term);
  const std::uint64_t exponent = bits >> 52 & 0x7FF;
  if (exponent == 0x7FF) {
    not_finite_ += term;
    return;
  }
  const std::uint64_t mantissa = (bits << 12 >> 12) | std::uint64_t{exponent != 0} << 52;
  const std::uint64_t place = std::max<std::uint64_t>(exponent, 1) - 1;
  const std::uint64_t shift = place % digit_bits;
  const std::uint64_t upper = mantissa >> (digit_bits - shift);
  const std::int64_t sign = std::signbit(term) ? -1 : 1;
  std::int64_t* const digit = &digits_[place / digit_bits];
  digit[0] += sign * static_cast<std::int64_t>(mantissa << shift & digit_mask);
  digit[1] += sign * static_cast<std::int64_t>(upper & digit_mask);
  digit[2] += sign * static_cast<std::int64_t>(upper >> digit_bits);
}

void ExactSum::merge(const ExactSum& other) {
  for (std::size_t k = 0; k < digit_count; ++k) digits_[k] += other.digits_[k];
  not_finite_ += other.not_finite_;
}

double ExactSum::value() const {
  if (not_finite_ != 0) return std::isnan(not_finite_) ? NAN : not_finite_;
  std::size_t first = 0;
  std::size_t end = digit_count;
  while (first < end && digits_[first] == 0) ++first;
  while (first < end && digits_[end - 1] == 0) --end;
  if (first == end) return 0;
  ++end;  // For the last carry.

  // With the carries made, the digits of the magnitude are the same however the terms were grouped.
  std::array<std::uint32_t, digit_count> magnitude;
  const auto is_negative_times = [&](std::int64_t sign) {
    std::int64_t carry = 0;
    for (std::size_t k = first; k < end; ++k) {
      carry += sign * digits_[k];
      magnitude[k] = static_cast<std::uint32_t>(carry);
      carry >>= digit_bits;
    }
    return carry < 0;
  };
  const bool is_negative = is_negative_times(1);
  if (is_negative) is_negative_times(-1);
  while (first < end && magnitude[end - 1] == 0) --end;
  double scaled = 0;
  for (std::size_t k = std::max(first + 3, end) - 3; k < end; ++k)
    scaled = 0x1p-32 * scaled + magnitude[k];
  return std::ldexp(is_negative ? -scaled : scaled,
                    digit_bits * (static_cast<int>(end) - 1) + least_exponent);
}

}  // namespace sphbench
