#pragma once

#include <map>
#include <string>
#include <string_view>

namespace sphbench {

/// Each function's own instructions, from a file that callgrind wrote with neither strings nor
/// positions compressed.
std::map<std::string, double> instructions_by_function(std::string_view callgrind_text);

}  // namespace sphbench
