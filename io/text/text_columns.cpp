#include "io/text/text_columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "io/text/number.hpp"
#include "io/text/text_file.hpp"
#include "kernels/base/errors.hpp"

namespace sphbench {
namespace {

using Cells = std::vector<std::string_view>;

// Room for any title block, while a file of the wrong kind is still refused quickly.
constexpr std::size_t max_lines_before_data = 200;
// Over 2,000 columns at full precision. Each cell of a line is tried as a label.
constexpr std::size_t max_line_bytes = 1 << 16;
// The comma comes late, since it may be a decimal mark.
constexpr std::array delimiters{';', '\t', '|', ',', ' '};

bool starts_a_number(std::string_view cell) {
  const std::size_t digit = cell.find_first_not_of("+-.");
  return digit != std::string_view::npos && cell[digit] >= '0' && cell[digit] <= '9';
}

/// A spreadsheet's #N/A or #DIV/0! is a broken value, and must not drop its row unseen.
bool is_comment(std::string_view first_cell) {
  const bool error_code = first_cell.find(' ') == std::string_view::npos &&
                          first_cell.find_first_of("/!?") != std::string_view::npos;
  return first_cell.starts_with('#') && !error_code;
}

std::vector<std::string> labels_in(Cells cells, char delimiter) {
  // NumPy writes its header as a comment.
  if (cells[0].starts_with('#')) cells[0] = trim(cells[0].substr(1));
  std::vector<std::string> labels;
  for (const std::string_view cell : cells) {
    if (delimiter != ' ' || !(cell.empty() || cell.starts_with('[') || cell.starts_with('('))) {
      labels.emplace_back(cell);
    } else if (!labels.empty()) {
      labels.back() += cell;  // The unit in "x [m]".
    }
  }
  return labels;
}

/// The next row, if it has two known labels under some delimiter. Moves `rows` past it if so.
std::optional<TextHeader> try_header(DelimitedRows& rows,
                                     const std::function<bool(const std::string&)>& is_known) {
  for (const char delimiter : delimiters) {
    DelimitedRows attempt = rows;
    if (!attempt.next(delimiter)) break;
    TextHeader header{delimiter, labels_in(attempt.cells(), delimiter)};
    if (std::count_if(header.labels.begin(), header.labels.end(), is_known) >= 2) {
      rows = attempt;
      return header;
    }
  }
  return std::nullopt;
}

class RowReader {
 public:
  RowReader(const TextHeader& header, std::span<const WantedColumn> columns,
            std::vector<std::size_t>& lines, const std::function<std::string(std::size_t)>& place)
      : header_(header), columns_(columns), lines_(lines), place_(place) {}

  void read(const DelimitedRows& rows) {
    const Cells& cells = rows.cells();
    const auto is_empty = [](std::string_view cell) { return cell.empty(); };
    if (std::all_of(cells.begin(), cells.end(), is_empty) || is_comment(cells[0])) return;
    if (lines_.empty() && holds_units(cells)) return;
    lines_.push_back(rows.line());
    const auto expected = static_cast<std::ptrdiff_t>(header_.labels.size());
    if (std::ssize(cells) > expected &&
        !std::all_of(cells.begin() + expected, cells.end(), is_empty)) {
      fail(fmt::format("{} values stand under {} column names{}", cells.size(), expected,
                       header_.delimiter == ',' ? "; decimal commas need ; between columns" : ""));
    }
    for (const WantedColumn& column : columns_) {
      const std::string_view cell = column.index < cells.size() ? cells[column.index] : "";
      column.values->push_back(number(cell, column));
    }
    // Without a delimiter to mark it, a lost value would shift the later ones into wrong columns.
    if (header_.delimiter == ' ' && std::ssize(cells) < expected) {
      fail(fmt::format("only {} values stand under {} column names", cells.size(), expected));
    }
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(place_(lines_.size() - 1) + ": " + cause);
  }

  bool holds_units(const Cells& cells) const {
    for (const WantedColumn& column : columns_) {
      if (column.index >= cells.size() || !column.is_unit(cells[column.index])) return false;
    }
    return std::none_of(cells.begin(), cells.end(), starts_a_number);
  }

  double number(std::string_view cell, const WantedColumn& column) {
    const std::string_view name = column.name;
    const std::size_t mark = cell.find_first_of(".,");
    std::optional<double> value;
    if (mark != std::string_view::npos && cell[mark] == ',') {
      std::string with_point(cell);
      with_point[mark] = '.';
      value = parse_number(with_point);
    } else {
      value = parse_number(cell);
    }
    if (!value && column.otherwise) {
      if (const std::optional<double> stand_in = column.otherwise(cell)) return *stand_in;
    }
    if (cell.empty()) fail(fmt::format("{} is missing", name));
    if (!value) fail(fmt::format("{} is {}, which is not a number", name, excerpt(cell)));
    if (mark != std::string_view::npos) note_decimal_mark(cell[mark], name, cell);
    return *value;
  }

  // With both marks in one file, one of them groups thousands, and 1,234 could be either.
  void note_decimal_mark(char mark, std::string_view name, std::string_view cell) {
    if (decimal_mark_ == 0) decimal_mark_ = mark;
    if (mark == decimal_mark_) return;
    fail(
        fmt::format("{} is {}, but earlier numbers have '{}' as their decimal mark; save the file "
                    "without thousands separators",
                    name, excerpt(cell), decimal_mark_));
  }

  const TextHeader& header_;
  std::span<const WantedColumn> columns_;
  std::vector<std::size_t>& lines_;
  const std::function<std::string(std::size_t)>& place_;
  char decimal_mark_ = 0;
};

}  // namespace

DelimitedRows table_rows(std::string_view text, const std::string& source) {
  for (std::size_t start = 0, line = 1; start < text.size(); ++line) {
    const std::size_t end = std::min(text.find('\n', start), text.size());
    if (end - start > max_line_bytes) {
      throw InputError(
          fmt::format("{}, line {}: it is over {} bytes long; a table has one record a line",
                      source, line, max_line_bytes));
    }
    start = end + 1;
  }
  return DelimitedRows(text);
}

std::optional<TextHeader> find_header(DelimitedRows& rows,
                                      const std::function<bool(const std::string&)>& is_known) {
  std::optional<TextHeader> header;
  for (DelimitedRows scan = rows; scan.line() < max_lines_before_data;) {
    if (std::optional<TextHeader> found = try_header(scan, is_known)) {
      header = std::move(found);
      rows = scan;
    } else if (!scan.next(header ? header->delimiter : ',') ||
               (header && std::any_of(scan.cells().begin(), scan.cells().end(), starts_a_number))) {
      break;
    }
  }
  return header;
}

char find_delimiter(DelimitedRows& rows) {
  for (DelimitedRows scan = rows; scan.line() < max_lines_before_data; rows = scan) {
    for (const char delimiter : delimiters) {
      scan = rows;
      if (!scan.next(delimiter)) return ' ';
      const Cells& cells = scan.cells();
      if (cells.size() > 1 && !is_comment(cells[0]) &&
          std::any_of(cells.begin(), cells.end(), starts_a_number)) {
        return delimiter;
      }
    }
  }
  return ' ';
}

void read_columns(DelimitedRows& rows, const TextHeader& header,
                  std::span<const WantedColumn> columns, std::vector<std::size_t>& lines,
                  const std::function<std::string(std::size_t)>& place) {
  RowReader reader(header, columns, lines, place);
  while (rows.next(header.delimiter)) reader.read(rows);
}

}  // namespace sphbench
