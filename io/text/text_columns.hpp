#pragma once

// Numbers under column names in CSV, TSV and whitespace tables, as people really save them.

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "io/text/delimited.hpp"
#include "kernels/base/field.hpp"

namespace sphbench {

struct TextHeader {
  char delimiter;
  std::vector<std::string> labels;
};

/// Throws InputError for a line that is too long for a table: some other file, or one on its side.
DelimitedRows table_rows(std::string_view text, const std::string& source);

/// The last row with two known labels before the numbers start: a title may hold them too. Leaves
/// `rows` just after it.
std::optional<TextHeader> find_header(DelimitedRows& rows,
                                      const std::function<bool(const std::string&)>& is_known);

/// For a table without labels. Leaves `rows` before the first row that holds a number.
char find_delimiter(DelimitedRows& rows);

struct WantedColumn {
  std::size_t index;
  /// For messages.
  std::string name;
  /// Recognises its cell in a row of units.
  std::function<bool(std::string_view)> is_unit;
  Field<double>* values;
  /// The value of a cell that is empty or no number. Without it, or a value, that is an error.
  std::function<std::optional<double>(std::string_view)> otherwise{};
};

/// Appends each remaining row's numbers to the columns, and its line to `lines`. Throws InputError,
/// starting with place(row).
void read_columns(DelimitedRows& rows, const TextHeader& header,
                  std::span<const WantedColumn> columns, std::vector<std::size_t>& lines,
                  const std::function<std::string(std::size_t)>& place);

}  // namespace sphbench
