// CSV, TSV and whitespace tables.

#include <fmt/format.h>

#include <algorithm>

#include "io/delimited.hpp"
#include "io/number.hpp"
#include "io/particles/formats.hpp"
#include "io/text_file.hpp"
#include "kernels/errors.hpp"

namespace sphbench {
namespace {

using Cells = std::vector<std::string_view>;

// Room for any title block, while a file of the wrong kind is still refused quickly.
constexpr std::size_t max_lines_before_data = 200;
// The comma comes late, since it may be a decimal mark.
constexpr std::array delimiters{';', '\t', '|', ',', ' '};

struct Header {
  char delimiter;
  std::vector<std::string> labels;
};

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

/// The next row, if it names two axes, or any two quantities where positions are optional, under
/// some delimiter. Moves `rows` past it if so.
std::optional<Header> try_header(DelimitedRows& rows, const Columns& columns) {
  for (const char delimiter : delimiters) {
    DelimitedRows attempt = rows;
    if (!attempt.next(delimiter)) break;
    Header header{delimiter, labels_in(attempt.cells(), delimiter)};
    const auto is_axis = [&](const std::string& label) {
      const std::optional<Quantity> quantity = columns.match(label);
      return (quantity && !columns.needs_position()) || quantity == Quantity::x ||
             quantity == Quantity::y || quantity == Quantity::z;
    };
    if (std::count_if(header.labels.begin(), header.labels.end(), is_axis) >= 2) {
      rows = attempt;
      return header;
    }
  }
  return std::nullopt;
}

/// The last row to name the axes before the numbers start: a title may name them too. Leaves `rows`
/// just after it.
Header find_header(DelimitedRows& rows, const Columns& columns, const std::string& source) {
  std::optional<Header> header;
  for (DelimitedRows scan = rows; scan.line() < max_lines_before_data;) {
    if (std::optional<Header> found = try_header(scan, columns)) {
      header = std::move(found);
      rows = scan;
    } else if (!scan.next(header ? header->delimiter : ',') ||
               (header && std::any_of(scan.cells().begin(), scan.cells().end(), starts_a_number))) {
      break;
    }
  }
  if (header) return *header;
  throw InputError(source +
                   ": no header row names the position columns. Add one such as id,x,y,z, " +
                   "name them with --columns x=LABEL,y=LABEL,z=LABEL, or give their order with " +
                   "--columns x,y,z");
}

/// With the user's order for labels. Leaves `rows` before the first row that holds a number.
Header header_in_order(DelimitedRows& rows, const Columns& columns) {
  Header header{' ', columns.positional_labels()};
  for (DelimitedRows scan = rows; scan.line() < max_lines_before_data; rows = scan) {
    for (const char delimiter : delimiters) {
      scan = rows;
      if (!scan.next(delimiter)) return header;
      const Cells& cells = scan.cells();
      if (cells.size() > 1 && !is_comment(cells[0]) &&
          std::any_of(cells.begin(), cells.end(), starts_a_number)) {
        header.delimiter = delimiter;
        return header;
      }
    }
  }
  return header;
}

class RowReader {
 public:
  RowReader(const Header& header, const Assignment& assignment, ParticleTable& table)
      : header_(header), assignment_(assignment), table_(table) {
    for (std::size_t q = 0; q < quantity_count; ++q) {
      if (assignment[q]) table.values[q].emplace();
    }
  }

  void read(const DelimitedRows& rows) {
    const Cells& cells = rows.cells();
    const auto is_empty = [](std::string_view cell) { return cell.empty(); };
    if (std::all_of(cells.begin(), cells.end(), is_empty) || is_comment(cells[0])) return;
    if (table_.line.empty() && holds_units(cells)) return;
    table_.line.push_back(rows.line());
    const auto expected = static_cast<std::ptrdiff_t>(header_.labels.size());
    if (std::ssize(cells) > expected &&
        !std::all_of(cells.begin() + expected, cells.end(), is_empty)) {
      fail(fmt::format("{} values stand under {} column names{}", cells.size(), expected,
                       header_.delimiter == ',' ? "; decimal commas need ; between columns" : ""));
    }
    for (std::size_t q = 0; q < quantity_count; ++q) {
      if (!assignment_[q]) continue;
      const std::string_view cell = *assignment_[q] < cells.size() ? cells[*assignment_[q]] : "";
      table_.values[q]->push_back(number(cell, name_of(static_cast<Quantity>(q))));
    }
    // Without a delimiter to mark it, a lost value would shift the later ones into wrong columns.
    if (header_.delimiter == ' ' && std::ssize(cells) < expected) {
      fail(fmt::format("only {} values stand under {} column names", cells.size(), expected));
    }
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(table_.place(table_.line.size() - 1) + ": " + cause);
  }

  bool holds_units(const Cells& cells) const {
    for (std::size_t q = 0; q < quantity_count; ++q) {
      if (assignment_[q] && (*assignment_[q] >= cells.size() ||
                             !is_unit_of(static_cast<Quantity>(q), cells[*assignment_[q]]))) {
        return false;
      }
    }
    return std::none_of(cells.begin(), cells.end(), starts_a_number);
  }

  double number(std::string_view cell, std::string_view name) {
    if (cell.empty()) fail(fmt::format("{} is missing", name));
    const std::size_t mark = cell.find_first_of(".,");
    std::optional<double> value;
    if (mark != std::string_view::npos && cell[mark] == ',') {
      std::string with_point(cell);
      with_point[mark] = '.';
      value = parse_number(with_point);
    } else {
      value = parse_number(cell);
    }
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

  const Header& header_;
  const Assignment& assignment_;
  ParticleTable& table_;
  char decimal_mark_ = 0;
};

}  // namespace

void read_text_table(std::string_view text, const Columns& columns, ParticleTable& table) {
  DelimitedRows rows(text);
  const Header header = columns.is_positional() ? header_in_order(rows, columns)
                                                : find_header(rows, columns, table.source);
  const Assignment assignment = columns.assign(
      header.labels,
      fmt::format("{}, line {}", table.source, std::max<std::size_t>(rows.line(), 1)));
  RowReader reader(header, assignment, table);
  while (rows.next(header.delimiter)) reader.read(rows);
}

}  // namespace sphbench
