#include "io/number.hpp"

#include <charconv>
#include <cmath>
#include <limits>
#include <string>

namespace sphbench {
namespace {

std::optional<double> parse_plain(std::string_view text) {
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (end != text.data() + text.size() || text.empty()) return std::nullopt;
  if (error == std::errc::result_out_of_range) {
    const bool tiny = text.find('-', 1) != std::string_view::npos;
    return std::copysign(tiny ? 0 : std::numeric_limits<double>::infinity(),
                         text[0] == '-' ? -1.0 : 1.0);
  }
  return value;
}

}  // namespace

std::optional<double> parse_number(std::string_view text) {
  if (const std::optional<double> value = parse_plain(text)) return value;
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  std::string plain(text);
  constexpr std::string_view unicode_minus = "\u2212";
  for (int sign = 0; sign < 2; ++sign) {
    const std::size_t at = plain.find(unicode_minus);
    if (at != std::string::npos) plain.erase(at, unicode_minus.size() - 1)[at] = '-';
  }
  if (const std::size_t at = plain.find_first_of("dD"); at != std::string::npos) plain[at] = 'e';
  return parse_plain(plain);
}

std::string_view trim(std::string_view text) {
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    for (const std::string_view space : {" ", "\t", "\u00A0", "\u200B", "\uFEFF"}) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return lower;
}

}  // namespace sphbench
