#include <charconv>
#include <clocale>
#include <cmath>
#include <cstdlib>
#include <limits>

#include "os/os.hpp"

#ifdef __APPLE__
#include <xlocale.h>
#endif

namespace sphbench::os {

// This depends on the C++ library and not on the system.
#if defined(__cpp_lib_to_chars) && !defined(SPHBENCH_POSIX)

std::optional<double> read_double(std::string_view text) {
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

#else

std::optional<double> read_double(std::string_view text) {
  // strtod also takes leading space, a plus sign and hexadecimal numbers.
  if (text.empty() || text[0] <= ' ' || text[0] == '+' ||
      text.find_first_of("xX") < text.find('(')) {
    return std::nullopt;
  }
  static const locale_t plain = newlocale(LC_ALL_MASK, "C", locale_t{});
  const std::string ended(text);
  char* end = nullptr;
  const locale_t before = uselocale(plain);
  const double value = std::strtod(ended.c_str(), &end);
  uselocale(before);
  return end == ended.c_str() + ended.size() ? std::optional(value) : std::nullopt;
}

#endif

}  // namespace sphbench::os
