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
/// Quoted where needed. Text that a spreadsheet would run as a formula gets an apostrophe.
std::string csv_cell(std::string_view text);
/// A single-quoted gnuplot string, in which neither backticks nor macros are expanded.
std::string gnuplot_string(std::string_view text);
/// The same for an axis's tic, whose text is also a format. Long text loses its middle.
std::string gnuplot_tic(std::string_view text, std::size_t max_length = 48);

/// Lower-case letters and digits, with a hyphen for each run of anything else between them.
std::string slug_of(std::string_view text);

/// At most about `max_length` bytes, with dots in place of the middle.
std::string shortened(std::string_view text, std::size_t max_length);

}  // namespace sphbench
