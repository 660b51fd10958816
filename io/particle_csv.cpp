#include "io/particle_csv.hpp"

#include <fmt/compile.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>
#include <numeric>
#include <optional>

#include "io/delimited.hpp"
#include "io/number.hpp"
#include "io/output_file.hpp"
#include "io/text_file.hpp"
#include "kernels/errors.hpp"

namespace sphbench {
namespace {

enum Column : std::size_t { id, x, y, z, pressure, column_count };

struct ColumnName {
  std::string_view name, unit;
};
constexpr std::array<ColumnName, column_count> column_names{
    {{"id", "-"}, {"x", "m"}, {"y", "m"}, {"z", "m"}, {"pressure", "pa"}}};

// Room for any title block, while a file of the wrong kind is still refused quickly.
constexpr std::size_t max_lines_before_header = 200;
// Doubles hold every whole number up to here.
constexpr double max_id = 9007199254740991.0;

struct Header {
  char delimiter = ',';
  std::size_t cells = 0;
  std::array<std::optional<std::size_t>, column_count> index{};
  /// Reported only if this row proves to be the header.
  std::string problem;
};

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return lower;
}

Header read_header(std::vector<std::string_view> cells, char delimiter) {
  // NumPy writes its header as a comment.
  if (cells[0].starts_with('#')) cells[0] = trim(cells[0].substr(1));
  if (delimiter == ' ' && cells[0].empty()) cells.erase(cells.begin());
  Header header{delimiter, cells.size(), {}, {}};
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    const std::string label = lower_case(cells[cell]);
    const std::size_t bracket = std::min(label.find_first_of("[("), label.size());
    const std::string_view name = trim(std::string_view(label).substr(0, bracket));
    for (std::size_t column = 0; column < column_count; ++column) {
      if (name != column_names[column].name) continue;
      if (header.index[column]) header.problem = fmt::format("two columns are named {}", name);
      header.index[column] = cell;
      if (bracket + 2 < label.size() && column != id &&
          trim(std::string_view(label).substr(bracket + 1, label.size() - bracket - 2)) !=
              column_names[column].unit) {
        header.problem = fmt::format(
            "column {} is not in SI units; convert it to metres and pascals", excerpt(cells[cell]));
      }
    }
  }
  return header;
}

/// The next row, if it names x and y under some delimiter. Moves `rows` past it if so.
std::optional<Header> try_header(DelimitedRows& rows) {
  for (const char delimiter : {',', ';', '\t', '|', ' '}) {
    DelimitedRows attempt = rows;
    if (!attempt.next(delimiter)) break;
    Header header = read_header(attempt.cells(), delimiter);
    if (header.index[x] && header.index[y]) {
      rows = attempt;
      return header;
    }
  }
  return std::nullopt;
}

/// The last row to name x and y before the numbers start: a title may name them too. Leaves `rows`
/// just after it.
Header find_header(DelimitedRows& rows, const std::string& source) {
  const auto starts_a_number = [](std::string_view cell) {
    return cell.find_first_of("0123456789") <= 1;
  };
  std::optional<Header> header;
  for (DelimitedRows scan = rows; scan.line() < max_lines_before_header;) {
    if (std::optional<Header> found = try_header(scan)) {
      header = std::move(found);
      rows = scan;
    } else if (!scan.next(header ? header->delimiter : ',') ||
               (header && std::any_of(scan.cells().begin(), scan.cells().end(), starts_a_number))) {
      break;
    }
  }
  if (!header) {
    throw InputError(fmt::format(
        "{}: no header row names the columns x and y; a particle CSV starts like id,x,y,z",
        source));
  }
  if (!header->problem.empty()) {
    throw InputError(fmt::format("{}, line {}: {}", source, rows.line(), header->problem));
  }
  return *header;
}

/// A spreadsheet's #N/A or #DIV/0! is a broken value, and must not drop its row unseen.
bool is_comment(std::string_view first_cell) {
  const bool error_code = first_cell.find(' ') == std::string_view::npos &&
                          first_cell.find_first_of("/!?") != std::string_view::npos;
  return first_cell.starts_with('#') && !error_code;
}

class RowReader {
 public:
  RowReader(const Header& header, ParticleTable& table) : header_(header), table_(table) {}

  void read(const DelimitedRows& rows) {
    const std::vector<std::string_view>& cells = rows.cells();
    const auto is_empty = [](std::string_view cell) { return cell.empty(); };
    if (std::all_of(cells.begin(), cells.end(), is_empty) || is_comment(cells[0])) return;
    table_.line.push_back(rows.line());
    if (cells.size() > header_.cells &&
        !std::all_of(cells.begin() + static_cast<std::ptrdiff_t>(header_.cells), cells.end(),
                     is_empty)) {
      fail(fmt::format("{} values stand under {} column names{}", cells.size(), header_.cells,
                       header_.delimiter == ',' ? "; decimal commas need ; between columns" : ""));
    }
    table_.position.push_back(
        {number(cells, x), number(cells, y), header_.index[z] ? number(cells, z) : 0});
    if (header_.index[pressure]) table_.pressure.push_back(number(cells, pressure));
    const double own_id = header_.index[id] ? number(cells, id) : static_cast<double>(row());
    if (own_id != std::floor(own_id) || std::abs(own_id) > max_id) {
      fail(fmt::format("the id {} is not a whole number below 2^53", own_id));
    }
    table_.id.push_back(static_cast<std::int64_t>(own_id));
  }

 private:
  std::size_t row() const { return table_.line.size() - 1; }
  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(table_.place(row()) + ": " + cause);
  }

  double number(const std::vector<std::string_view>& cells, Column column) {
    const std::string_view name = column_names[column].name;
    const std::size_t index = *header_.index[column];
    if (index >= cells.size() || cells[index].empty()) fail(fmt::format("{} is missing", name));
    const std::string_view cell = cells[index];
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
    if (!std::isfinite(*value))
      fail(fmt::format("{} is {}, which is not finite", name, excerpt(cell)));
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
  ParticleTable& table_;
  char decimal_mark_ = 0;
};

void require_unique_ids(const ParticleTable& table) {
  std::vector<std::size_t> rows(table.id.size());
  std::iota(rows.begin(), rows.end(), 0);
  std::stable_sort(rows.begin(), rows.end(),
                   [&](std::size_t a, std::size_t b) { return table.id[a] < table.id[b]; });
  const auto twin = std::adjacent_find(rows.begin(), rows.end(), [&](std::size_t a, std::size_t b) {
    return table.id[a] == table.id[b];
  });
  if (twin == rows.end()) return;
  throw InputError(fmt::format("{}: duplicate id {}, first used on line {}", table.place(twin[1]),
                               table.id[*twin], table.line[*twin]));
}

}  // namespace

std::string ParticleTable::place(std::size_t row) const {
  return fmt::format("{}, line {} (row {})", source, line[row], row + 1);
}

ParticleTable parse_particle_csv(std::string_view text, const std::string& source) {
  DelimitedRows rows(text);
  const Header header = find_header(rows, source);
  ParticleTable table;
  table.source = source;
  table.has_z = header.index[z].has_value();
  table.has_pressure = header.index[pressure].has_value();
  RowReader reader(header, table);
  while (rows.next(header.delimiter)) reader.read(rows);
  require_unique_ids(table);
  return table;
}

ParticleTable read_particle_csv(const std::filesystem::path& path) {
  return parse_particle_csv(read_text(path, max_table_bytes), path.string());
}

void write_particle_csv(const std::filesystem::path& path, const std::vector<std::int64_t>& id,
                        const std::vector<CsvColumn>& columns) {
  OutputFile file(path);
  std::string line = "id";
  for (const auto& [name, values] : columns) line += fmt::format(",{}", name);
  file.write(line + '\n');
  for (std::size_t row = 0; row < id.size(); ++row) {
    line = std::to_string(id[row]);
    for (const auto& [name, values] : columns) {
      fmt::format_to(std::back_inserter(line), FMT_COMPILE(",{}"), (*values)[row]);
    }
    file.write(line += '\n');
  }
  file.commit();
}

}  // namespace sphbench
