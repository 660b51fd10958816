// XYZ: a count, a comment and a row for each particle, frame after frame. In extended XYZ the
// comment names the columns.

#include "io/particles/formats.hpp"
#include "io/particles/text/lines.hpp"
#include "io/particles/text/text_formats.hpp"
#include "io/text/text_file.hpp"

namespace sphbench {
namespace {

/// Of a key in an extended comment, without its quotes. Empty if it is absent.
std::string_view comment_value(std::string_view comment, const std::string& key) {
  const std::size_t at = (' ' + lower_case(comment)).find(' ' + key + '=');
  if (at == std::string::npos) return {};
  std::string_view value = comment.substr(at + key.size() + 1);
  if (value.starts_with('"')) value.remove_prefix(1);
  return value.substr(0, value.find_first_of(" \t\""));
}

/// From such as species:S:1:pos:R:3.
std::vector<std::string> property_labels(std::string_view properties, const Lines& comment,
                                         const std::string& source) {
  std::string spaced(properties);
  std::replace(spaced.begin(), spaced.end(), ':', ' ');
  const std::vector<std::string> parts = words_in(spaced);
  std::vector<std::string> labels;
  for (std::size_t k = 0; k < parts.size(); k += 3) {
    const std::size_t count = k + 2 < parts.size() ? count_in(parts[k + 2]).value_or(0) : 0;
    if (count == 0 || labels.size() + count > max_words || parts[k].size() > 256) {
      comment.fail(source, "Properties needs NAME:TYPE:COUNT for each, not " + excerpt(properties));
    }
    // Z is the atomic number, and velo the velocity.
    const std::string name = parts[k] == "Z" ? "element" : (parts[k] == "velo" ? "vel" : parts[k]);
    for (std::size_t c = 0; c < count; ++c) {
      labels.push_back(count == 1 ? name : fmt::format("{}:{}", name, c));
    }
  }
  return labels;
}

std::vector<std::string> plain_labels(std::string_view first_row) {
  const std::vector<std::string> cells = words_in(first_row);
  if (cells.size() == 3 && parse_number(cells[0])) return {"x", "y", "z"};
  std::vector<std::string> labels{"species", "x", "y", "z"};
  while (labels.size() < cells.size()) labels.push_back(fmt::format("column{}", labels.size() + 1));
  return labels;
}

/// Six numbers may be x, y, z and a velocity, or a type, x, y, z and more.
bool starts_with_species(const Lines& rows) {
  const std::vector<std::string> cells = words_in(rows.peek());
  const auto is_number = [](const std::string& cell) { return parse_number(cell).has_value(); };
  if (cells.size() < 3 || !is_number(cells[1]) || !is_number(cells[2])) return false;
  if (!is_number(cells[0])) return cells.size() > 3 && is_number(cells[3]);
  if (cells.size() != 4) return cells.size() == 3;
  Lines later = rows;
  for (int k = 0; k < 100 && words_in(later.peek()).size() == 4; ++k) {
    if (!count_in(words_in(later.take())[0])) return false;
  }
  return true;
}

/// A table may start with a count too.
bool starts_as_xyz(Lines lines, const Columns& columns) {
  if (!count_in(lines.take())) return false;
  const std::string_view comment = lines.take();
  if (!comment_value(comment, "properties").empty()) return true;
  const std::vector<std::string> words = words_in(comment);
  const std::vector<std::string> cells = words_in(lines.peek());
  const auto is_number = [](const std::string& word) { return parse_number(word).has_value(); };
  const auto is_label = [&](const std::string& word) { return columns.match(word).has_value(); };
  if (words.size() == cells.size() && std::all_of(words.begin(), words.end(), is_number))
    return false;
  const bool has_header = std::count_if(words.begin(), words.end(), is_label) >= 2;
  if (has_header && !cells.empty() && (is_number(cells[0]) || words.size() >= cells.size())) {
    return false;
  }
  return starts_with_species(lines) || columns.is_positional();
}

void read_xyz_frame(Lines lines, std::size_t count, const Lines& end, const Columns& columns,
                    ParticleTable& table) {
  const Lines start = lines;
  lines.take();
  const Lines comment = lines;
  const std::string_view properties = comment_value(lines.take(), "properties");
  read_text_rows(lines.up_to(end), lines.number(),
                 properties.empty() ? plain_labels(lines.peek())
                                    : property_labels(properties, comment, table.source),
                 columns, table);
  require_rows(table, count, start);
}

}  // namespace

std::optional<Contents> xyz_contents(const SharedFile& file) {
  Lines lines(file->bytes);
  lines.skip_blank();
  if (!starts_as_xyz(lines, file->columns)) return std::nullopt;
  StoredSet set;
  for (; !lines.at_end(); lines.skip_blank()) {
    require_frame_limit(set.frames.size() + 1, file->source);
    const Lines start = lines;
    const std::optional<std::size_t> count = count_in(lines.take());
    const std::optional<double> time = parse_number(comment_value(lines.take(), "time"));
    std::size_t rows = 0;
    while (!lines.at_end() && rows < count.value_or(SIZE_MAX)) rows += lines.take().empty() ? 0 : 1;
    // With an order of columns, any first number may have been a table's title.
    if (file->columns.is_positional() && rows != count && set.frames.size() < 2)
      return std::nullopt;
    if (!count) {
      start.fail(file->source, "expected the next frame's count, not " + excerpt(start.peek()));
    }
    set.frames.push_back({[file, start, announced = *count, end = lines](ParticleTable& table) {
                            read_xyz_frame(start, announced, end, file->columns, table);
                          },
                          "", time});
  }
  return Contents{{std::move(set)}};
}

}  // namespace sphbench
