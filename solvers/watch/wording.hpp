#pragma once

#include <sstream>
#include <string>

namespace sphbench {

/// Joins the parts, with numbers to three digits. The solvers link no formatting library.
template <class... Parts>
std::string words(const Parts&... parts) {
  std::ostringstream text;
  text.precision(3);
  (text << ... << parts);
  return text.str();
}

}  // namespace sphbench
