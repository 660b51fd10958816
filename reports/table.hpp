#pragma once

#include <string>
#include <vector>

namespace sphbench {

enum class Mark { none, passed, failed };

struct Cell {
  // Implicit, so that rows can be written as lists of strings.
  Cell(std::string cell_text, Mark cell_mark = Mark::none)  // NOLINT(google-explicit-constructor)
      : text(std::move(cell_text)), mark(cell_mark) {}
  std::string text;
  Mark mark;
};

/// Plain text in rows; each output format escapes it in its own way.
struct Table {
  std::string title;
  std::vector<std::string> header;
  std::vector<std::vector<Cell>> rows{};
  /// The columns before this one are labels and align left.
  std::size_t first_number_column = 1;
};

std::string as_text(const Table& table);
std::string as_markdown(const Table& table);
std::string as_html(const Table& table);
/// Without the title.
std::string as_csv(const Table& table);

}  // namespace sphbench
