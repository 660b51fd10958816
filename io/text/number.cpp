#include "io/text/number.hpp"

#include <string>

#include "os/os.hpp"

namespace sphbench {

std::optional<double> parse_number(std::string_view text) {
  if (const std::optional<double> value = os::read_double(text)) return value;
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  std::string plain(text);
  constexpr std::string_view unicode_minus = "\u2212";
  for (int sign = 0; sign < 2; ++sign) {
    const std::size_t at = plain.find(unicode_minus);
    if (at != std::string::npos) plain.erase(at, unicode_minus.size() - 1)[at] = '-';
  }
  if (const std::size_t at = plain.find_first_of("dD"); at != std::string::npos) plain[at] = 'e';
  return os::read_double(plain);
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
