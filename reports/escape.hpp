#pragma once

// Users' text stays text in every output.

#include <string>
#include <string_view>

namespace sphbench {

/// Control characters become spaces, and bytes that are not valid UTF-8 become '?'.
std::string printable(std::string_view text);

/// For HTML and XML, in text and in attributes.
std::string escape_xml(std::string_view text);
std::string escape_markdown(std::string_view text);
/// A single-quoted gnuplot string, in which neither backticks nor macros are expanded.
std::string gnuplot_string(std::string_view text);

}  // namespace sphbench
