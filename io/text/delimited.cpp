#include "io/text/delimited.hpp"

#include <algorithm>

#include "io/text/number.hpp"

namespace sphbench {
namespace {

bool ends_cell(char c, char delimiter) {
  return c == delimiter || c == '\n' || (delimiter == ' ' && c == '\t');
}

/// The closing quote of a cell that opens with one, or npos if it is not properly closed.
std::size_t closing_quote(std::string_view text, char delimiter) {
  std::size_t at = text.find('"', 1);
  while (at != std::string_view::npos && text.substr(at, 2) == "\"\"") at = text.find('"', at + 2);
  if (at == std::string_view::npos || at + 1 == text.size()) return at;
  return ends_cell(text[at + 1], delimiter) || text[at + 1] == ' ' ? at : std::string_view::npos;
}

}  // namespace

void DelimitedRows::skip_padding(char delimiter) {
  while (rest_.starts_with(' ') || (delimiter != '\t' && rest_.starts_with('\t'))) {
    rest_.remove_prefix(1);
  }
}

std::string_view DelimitedRows::take_cell(char delimiter) {
  skip_padding(delimiter);
  std::string_view cell;
  if (const std::size_t quote =
          rest_.starts_with('"') ? closing_quote(rest_, delimiter) : std::string_view::npos;
      quote != std::string_view::npos) {
    cell = rest_.substr(1, quote - 1);
    next_line_ += static_cast<std::size_t>(std::count(cell.begin(), cell.end(), '\n'));
    rest_.remove_prefix(quote + 1);
  } else {
    std::size_t length = 0;
    while (length < rest_.size() && !ends_cell(rest_[length], delimiter)) ++length;
    cell = rest_.substr(0, length);
    rest_.remove_prefix(length);
  }
  skip_padding(delimiter);
  return trim(cell);
}

bool DelimitedRows::next(char delimiter) {
  if (rest_.empty()) return false;
  cells_.clear();
  line_ = next_line_++;
  for (;;) {
    cells_.push_back(take_cell(delimiter));
    if (rest_.empty()) return true;
    const char end = rest_[0];
    if (end == '\n' || end == delimiter) rest_.remove_prefix(1);
    if (end == '\n') return true;
  }
}

}  // namespace sphbench
