#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace sphbench {

/// The whole of `text` as a number, in any locale. Takes a leading +, Fortran's D exponent, a
/// Unicode minus, "nan" and "inf". A value beyond a double's range becomes infinite or zero.
std::optional<double> parse_number(std::string_view text);

/// Without spaces, tabs and no-break spaces at its ends.
std::string_view trim(std::string_view text);

/// ASCII letters only, in any locale.
std::string lower_case(std::string_view text);

}  // namespace sphbench
