#include "reports/table.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "reports/escape.hpp"

namespace sphbench {

// A first cell that is longer than this is a sentence, and may wrap.
constexpr std::size_t long_cell = 40;

std::string as_text(const Table& table) {
  std::vector<std::vector<Cell>> rows{{table.header.begin(), table.header.end()}};
  rows.insert(rows.end(), table.rows.begin(), table.rows.end());
  std::vector<std::size_t> widths(table.header.size());
  for (const std::vector<Cell>& row : rows) {
    for (std::size_t c = 0; c < row.size(); ++c) {
      widths[c] = std::max(widths[c], row[c].text.size());
    }
  }
  std::string text = printable(table.title) + '\n';
  for (const std::vector<Cell>& row : rows) {
    std::string line;
    for (std::size_t c = 0; c < row.size(); ++c) {
      const std::string cell = printable(row[c].text);
      line += c < table.first_number_column ? fmt::format("  {:<{}}", cell, widths[c])
                                            : fmt::format("  {:>{}}", cell, widths[c]);
    }
    text += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
  }
  return text;
}

std::string as_markdown(const Table& table) {
  std::string text = "### " + escape_markdown(table.title) + "\n\n|";
  for (const std::string& name : table.header) text += ' ' + escape_markdown(name) + " |";
  text += "\n|";
  for (std::size_t c = 0; c < table.header.size(); ++c) {
    text += c < table.first_number_column ? "---|" : "--:|";
  }
  for (const std::vector<Cell>& row : table.rows) {
    text += "\n|";
    for (const Cell& cell : row) {
      text += fmt::format(" {0}{1}{0} |", cell.mark == Mark::failed ? "**" : "",
                          escape_markdown(cell.text));
    }
  }
  return text + '\n';
}

std::string as_csv(const Table& table) {
  const auto line = [](const std::vector<Cell>& row) {
    std::string text;
    for (const Cell& cell : row) text += (&cell == row.data() ? "" : ",") + csv_cell(cell.text);
    return text + '\n';
  };
  std::string text = line({table.header.begin(), table.header.end()});
  for (const std::vector<Cell>& row : table.rows) text += line(row);
  return text;
}

std::string as_html(const Table& table) {
  const auto cell_html = [&](std::string_view tag, std::size_t column, const Cell& cell) {
    const char* mark = cell.mark == Mark::none ? "" : (cell.mark == Mark::passed ? " ok" : " fail");
    return fmt::format("<{0} class=\"{1}{2}\">{3}</{0}>", tag,
                       cell.text.size() > long_cell && column == 0
                           ? "label long"
                           : (column < table.first_number_column ? "label" : "number"),
                       mark, escape_xml(cell.text));
  };
  std::string text =
      "<h3>" + escape_xml(table.title) + "</h3>\n<div class=\"scroll\"><table>\n<tr>";
  for (std::size_t c = 0; c < table.header.size(); ++c) text += cell_html("th", c, table.header[c]);
  for (const std::vector<Cell>& row : table.rows) {
    text += "</tr>\n<tr>";
    for (std::size_t c = 0; c < row.size(); ++c) text += cell_html("td", c, row[c]);
  }
  return text + "</tr>\n</table></div>\n";
}

}  // namespace sphbench
