#include "bench/regress/instructions/callgrind_file.hpp"

#include <cctype>
#include <sstream>

#include "io/text/number.hpp"

namespace sphbench {

std::map<std::string, double> instructions_by_function(std::string_view callgrind_text) {
  std::map<std::string, double> counts;
  std::istringstream lines{std::string(callgrind_text)};
  std::string function;
  bool follows_call = false;
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with("fn=")) {
      // An address would differ between the two builds.
      const bool has_name = !line.starts_with("fn=0x") && line != "fn=???";
      function = has_name ? line.substr(3) : "(code without symbols)";
    } else if (!line.empty() && std::isdigit(static_cast<unsigned char>(line[0])) != 0) {
      // The line after a call holds the cost of the function that was called.
      const std::size_t space = line.find(' ');
      if (!follows_call && space != std::string::npos)
        counts[function] += parse_number(line.substr(space + 1)).value_or(0);
    }
    follows_call = line.starts_with("calls=");
  }
  return counts;
}

}  // namespace sphbench
