#include "verification/dumps/precision.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

namespace sphbench {
namespace {

constexpr std::size_t most_examined = 3000;
// Round numbers, as on a lattice, look coarse without being so. They get printf's default.
constexpr int default_digits = 6;

}  // namespace

Precision::Precision(const VectorField<double>& values) : is_float_(true), digits_(0) {
  std::set<double> distinct;
  std::size_t examined = 0;
  int finest_place = 1000;
  for (std::size_t i = 0; i < values.size(); i += values.size() / most_examined + 1) {
    for (int axis = 0; axis < 3; ++axis) {
      const double value = std::abs(values[i][axis]);
      if (value == 0) continue;
      ++examined;
      distinct.insert(value);
      is_float_ = is_float_ && static_cast<float>(value) == value;
      // The shortest decimal that reads back as this double.
      std::string text = fmt::format("{}", value);
      text = text.substr(0, text.find('e'));
      std::erase(text, '.');
      const auto digits =
          static_cast<int>(text.find_last_not_of('0') - text.find_first_not_of('0')) + 1;
      digits_ = std::max(digits_, digits);
      finest_place =
          std::min(finest_place, static_cast<int>(std::floor(std::log10(value))) - digits + 1);
    }
  }
  // A lattice has about the square root as many. A coarse format has more, though not all.
  is_varied_ = distinct.size() >= 20 && (2 * distinct.size() > examined ||
                                         distinct.size() * distinct.size() > 64 * examined);
  if (!is_varied_) digits_ = std::max(digits_, default_digits);
  if (is_varied_ || finest_place <= -default_digits) last_place_ = std::pow(10.0, finest_place);
}

double Precision::rounding(double size) const {
  size = std::abs(size);
  const double decimal = size > 0 ? std::pow(10.0, std::floor(std::log10(size)) - digits_ + 1) : 0;
  return std::max(decimal, last_place_) / 2 + size * (may_be_float() ? 0x1p-24 : 0x1p-53);
}

Precision Precision::seen_from_nearby(double far, double near) const {
  const auto magnitude = [](double size) { return static_cast<int>(std::floor(std::log10(size))); };
  Precision nearby = *this;
  const bool is_round = !is_varied_ && digits_ < 15;
  const double decimal = is_round ? 0 : std::pow(10.0, magnitude(far) - digits_ + 1);
  nearby.last_place_ = std::max(decimal, last_place_) + far * 0x1p-51;
  if (digits_ < 15) {
    nearby.digits_ = std::max(digits_ - magnitude(far) + magnitude(near), default_digits);
  }
  return nearby;
}

std::string Precision::describe() const {
  if (digits_ < 15) return fmt::format("{} digits", digits_);
  return is_float_ ? "float" : "double";
}

}  // namespace sphbench
