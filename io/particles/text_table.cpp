#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/particles/formats.hpp"
#include "io/text/text_columns.hpp"

namespace sphbench {
namespace {

/// The row that names two axes, or any two quantities where positions are optional.
TextHeader header_of(DelimitedRows& rows, const Columns& columns, const std::string& source) {
  if (columns.is_positional()) return {find_delimiter(rows), columns.positional_labels()};
  const auto is_axis = [&](const std::string& label) {
    const std::optional<Quantity> quantity = columns.match(label);
    return (quantity && !columns.needs_position()) || quantity == Quantity::x ||
           quantity == Quantity::y || quantity == Quantity::z;
  };
  if (const std::optional<TextHeader> header = find_header(rows, is_axis)) return *header;
  if (is_named_xyz(source)) {
    const char delimiter = find_delimiter(rows);
    if (DelimitedRows first = rows; first.next(delimiter) && first.cells().size() == 3) {
      return {delimiter, {"x", "y", "z"}};
    }
  }
  throw InputError(source + ": read as a table, since it starts as no other format does, but " +
                   "no header row names the position columns. Add one such as id,x,y,z, " +
                   "name them with --columns x=LABEL,y=LABEL,z=LABEL, or give their order with " +
                   "--columns x,y,z");
}

// A column with more words than this holds names, not types.
constexpr std::size_t max_type_words = 64;

double type_code(std::string_view word, std::vector<std::string>& words) {
  const auto place =
      static_cast<std::size_t>(std::find(words.begin(), words.end(), word) - words.begin());
  if (place == max_type_words) return NAN;
  if (place == words.size()) words.emplace_back(word);
  return first_type_word + static_cast<double>(place);
}

void allow_other_cells(WantedColumn& column, Quantity quantity, const Columns& columns,
                       bool has_types, ParticleTable& table) {
  if (quantity == Quantity::type) {
    column.otherwise = [&table](std::string_view cell) {
      return type_code(cell, table.type_words);
    };
  } else if (columns.may_pass_over(quantity)) {
    column.otherwise = [](std::string_view /*cell*/) { return NAN; };
  } else if (has_types && quantity > Quantity::z) {
    column.otherwise = [](std::string_view cell) {
      return cell.empty() ? std::optional<double>(NAN) : std::nullopt;
    };
  }
  if (is_hint(quantity)) column.is_unit = [](std::string_view /*cell*/) { return true; };
}

/// `rows` starts after `lines_before` lines of the file.
void read_under(const TextHeader& header, DelimitedRows& rows, std::size_t lines_before,
                const Columns& columns, ParticleTable& table) {
  const Assignment assignment = columns.assign(
      header.labels, fmt::format("{}, line {}", table.source,
                                 std::max<std::size_t>(lines_before + rows.line(), 1)));
  std::vector<WantedColumn> wanted;
  for (std::size_t q = 0; q < quantity_count; ++q) {
    if (!assignment[q]) continue;
    const auto quantity = static_cast<Quantity>(q);
    wanted.push_back({*assignment[q], std::string(name_of(quantity)),
                      [quantity](std::string_view cell) { return is_unit_of(quantity, cell); },
                      &table.values[q].emplace()});
    allow_other_cells(wanted.back(), quantity, columns, assignment.of(Quantity::type).has_value(),
                      table);
  }
  read_columns(rows, header, wanted, table.line, [&](std::size_t row) {
    return fmt::format("{}, line {} (row {})", table.source, lines_before + table.line[row],
                       row + 1);
  });
  for (std::size_t& line : table.line) line += lines_before;
}

}  // namespace

void read_text_table(std::string_view text, const Columns& columns, ParticleTable& table) {
  DelimitedRows rows = table_rows(text, table.source);
  read_under(header_of(rows, columns, table.source), rows, 0, columns, table);
}

void read_text_rows(std::string_view text, std::size_t first_line,
                    const std::vector<std::string>& labels, const Columns& columns,
                    ParticleTable& table) {
  DelimitedRows rows = table_rows(text, table.source);
  read_under({' ', columns.is_positional() ? columns.positional_labels() : labels}, rows,
             first_line - 1, columns, table);
}

}  // namespace sphbench
