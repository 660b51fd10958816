#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

namespace sphbench {

/// Splits text into rows of trimmed, unquoted cells, as spreadsheets write them. A quoted cell may
/// hold delimiters and line breaks. The delimiter ' ' stands for any run of spaces and tabs.
class DelimitedRows {
 public:
  explicit DelimitedRows(std::string_view text) : rest_(text) {}

  /// Reads the next row into cells(). False at the end of the text.
  bool next(char delimiter);

  const std::vector<std::string_view>& cells() const { return cells_; }
  /// The line on which the row starts, from 1.
  std::size_t line() const { return line_; }

 private:
  std::string_view take_cell(char delimiter);
  void skip_padding(char delimiter);

  std::string_view rest_;
  std::vector<std::string_view> cells_;
  std::size_t line_ = 0, next_line_ = 1;
};

}  // namespace sphbench
