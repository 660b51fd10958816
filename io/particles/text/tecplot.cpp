// Tecplot's ASCII data files. A zone is one set at one time.

#include <map>

#include "io/frames/frame_files.hpp"
#include "io/particles/formats.hpp"
#include "io/particles/text/lines.hpp"
#include "io/particles/text/text_formats.hpp"
#include "io/particles/zlib.hpp"
#include "io/text/text_file.hpp"

namespace sphbench {
namespace {

// Thousands of variables with long names.
constexpr std::size_t max_header_bytes = 1 << 18;

std::string first_word(std::string_view line) {
  return lower_case(line.substr(0, std::min<std::size_t>(line.find_first_of(" \t,="), 20)));
}

bool is_remark(std::string_view line) {
  return line.empty() || line.starts_with('#');
}

bool is_data(std::string_view line) {
  return !line.empty() &&
         (std::string_view("0123456789+-.*,").find(line[0]) != std::string_view::npos ||
          parse_number(line.substr(0, line.find_first_of(" \t,"))));
}

bool starts_record(std::string_view line) {
  constexpr std::string_view records =
      " title variables filetype zone text geometry customlabels datasetauxdata varauxdata ";
  return !is_data(line) && records.find(' ' + first_word(line) + ' ') != std::string_view::npos;
}

struct Token {
  std::string text;
  bool is_quoted;
  bool is(std::string_view word) const { return !is_quoted && lower_case(text) == word; }
};

/// A list in round brackets is one token.
std::vector<Token> tokens_in(std::string_view text) {
  std::vector<Token> tokens;
  for (std::size_t at = 0; (at = text.find_first_not_of(" \t\n,", at)) != std::string_view::npos;) {
    const char first = text[at];
    if (first == '"' || first == '\'' || first == '(') {
      const std::size_t end = std::min(text.find(first == '(' ? ')' : first, at + 1), text.size());
      const std::string_view inside = trim(text.substr(at + 1, end - at - 1));
      if (first == '(' && !tokens.empty() && !tokens.back().is("=")) {
        tokens.back().text += fmt::format("({})", inside);  // The unit in x (m).
      } else {
        tokens.push_back({std::string(inside), true});
      }
      at = end + 1;
    } else {
      const std::size_t end = first == '=' ? at + 1 : text.find_first_of(" \t\n,=\"", at);
      tokens.push_back({std::string(text.substr(at, end - at)), false});
      at = end;
    }
  }
  return tokens;
}

using Labels = std::shared_ptr<const std::vector<std::string>>;

struct Zone {
  Lines header, data, end;
  Labels labels;
  std::map<std::string, std::string> keys{};

  std::string value(std::initializer_list<const char*> names) const {
    for (const char* name : names) {
      if (const auto found = keys.find(name); found != keys.end()) return found->second;
    }
    return "";
  }
};

/// Numbers between spaces, commas and line ends. 3*0.5 stands for three.
class ZoneValues {
 public:
  ZoneValues(const Zone& zone, const std::string& source)
      : lines_(zone.data), at_(zone.data), end_(zone.end), source_(source) {}

  bool at_end() {
    while (repeats_ == 0) {
      rest_.remove_prefix(std::min(rest_.find_first_not_of(" \t,"), rest_.size()));
      if (!is_remark(rest_)) return false;
      if (lines_.number() >= end_.number()) return true;
      at_ = lines_;
      rest_ = lines_.take();
    }
    return false;
  }
  bool at_line_end() const {
    return repeats_ == 0 && rest_.find_first_not_of(" \t,") == std::string_view::npos;
  }

  double take() {
    if (at_end()) fail("the zone is cut short");
    if (repeats_ == 0) {
      const std::string_view word = rest_.substr(0, rest_.find_first_of(" \t,"));
      rest_.remove_prefix(word.size());
      const std::size_t star = word.find('*');
      repeats_ = star == std::string_view::npos ? 1 : count_in(word.substr(0, star)).value_or(0);
      const std::optional<double> value = parse_number(word.substr(star + 1));
      if (!value || repeats_ == 0) fail("expected a number, not " + excerpt(word));
      value_ = *value;
      const std::size_t bytes = (taken_ += repeats_) * sizeof(double);
      if (bytes > max_particle_file_bytes || expands_too_far(bytes, start_.up_to(end_).size())) {
        fail("the zone is past the size limit");
      }
    }
    --repeats_;
    return value_;
  }
  [[noreturn]] void fail(const std::string& cause) const { at_.fail(source_, cause); }

 private:
  Lines lines_, at_, end_, start_ = lines_;
  const std::string& source_;
  std::string_view rest_;
  std::size_t repeats_ = 0, taken_ = 0;
  double value_ = 0;
};

/// Empty if the zone does not say.
std::optional<std::size_t> points_in(const Zone& zone, bool has_elements,
                                     const std::string& source) {
  std::optional<std::size_t> points;
  for (const std::string& text :
       has_elements ? std::vector{zone.value({"n", "nodes", "i"})}
                    : std::vector{zone.value({"i", "n"}), zone.value({"j"}), zone.value({"k"})}) {
    if (text.empty()) continue;
    const std::optional<std::size_t> count = count_in(text);
    if (!count || static_cast<double>(*count) * static_cast<double>(points.value_or(1)) > 1e9) {
      zone.header.fail(source,
                       "the zone's size is " + excerpt(text) + ": no count, or past the limit");
    }
    points = points.value_or(1) * *count;
  }
  return points;
}

void refuse_partial_variables(const Zone& zone, const std::string& source) {
  if (lower_case(zone.value({"varlocation"})).find("cellcentered") != std::string::npos ||
      !zone.value({"varsharelist", "d", "passivevarlist"}).empty()) {
    zone.header.fail(source,
                     "the zone has shared, passive or cell-centred variables; write it "
                     "with every variable at every point");
  }
}

void read_zone(const Zone& zone, Columns columns, ParticleTable& table) {
  if (!zone.labels && !columns.is_positional()) {
    zone.header.fail(table.source, "VARIABLES is missing; give their order, as --columns x,y,z,_");
  }
  const std::vector<std::string>& labels =
      columns.is_positional() ? columns.positional_labels() : *zone.labels;
  refuse_partial_variables(zone, table.source);
  const std::string packing = lower_case(zone.value({"datapacking", "f"}));
  const bool has_elements = packing.starts_with("fe") || !zone.value({"e", "elements"}).empty();
  const std::optional<std::size_t> points = points_in(zone, has_elements, table.source);
  const bool in_blocks = packing.ends_with("block");
  if (labels.empty() || (in_blocks && !points)) {
    zone.header.fail(table.source, "the zone has no variables, or blocks of unknown size");
  }

  ZoneValues in(zone, table.source);
  std::vector<double> values;
  while (points ? values.size() < *points * labels.size() : !in.at_end()) {
    for (std::size_t k = 0; k < labels.size(); ++k) values.push_back(in.take());
    // Unless the zone says how it is packed and how large it is, only whole rows can be trusted.
    if ((packing.empty() || !points) && !in.at_line_end()) {
      in.fail(fmt::format("the row does not hold {} values; for blocks, add DATAPACKING=BLOCK",
                          labels.size()));
    }
  }
  if (!has_elements && !in.at_end()) in.fail("the zone has more values than it announces");

  columns.prefer_uvw(labels);
  Arrays arrays(columns);
  const std::size_t rows = values.size() / labels.size();
  for (std::size_t k = 0; k < labels.size(); ++k) {
    arrays.add(labels[k], 1, rows, [&](std::size_t row, std::size_t /*component*/) {
      return values[in_blocks ? k * rows + row : row * labels.size() + k];
    });
  }
  arrays.fill(table);
}

/// Takes the lines before a zone's data. A later VARIABLES replaces `labels`.
Zone take_zone_header(Lines& lines, Labels& labels, const std::string& source) {
  Zone zone{lines, lines, lines, labels};
  std::string text;
  bool has_zone = false;
  for (bool is_drawing = false; !lines.at_end() && (is_drawing || !is_data(lines.peek()));) {
    const std::string word = first_word(lines.peek());
    if (has_zone && word == "zone") break;
    if (word == "zone") zone.header = lines;
    has_zone = has_zone || word == "zone";
    if (starts_record(lines.peek())) is_drawing = word == "text" || word == "geometry";
    const std::string_view line = lines.take();
    if (!is_drawing && !is_remark(line)) (text += line) += '\n';
    if (text.size() > max_header_bytes) zone.header.fail(source, "the header is too long");
  }
  const std::vector<Token> tokens = tokens_in(text);
  const auto is_key = [&](std::size_t k) { return k + 1 < tokens.size() && tokens[k + 1].is("="); };
  for (std::size_t k = 0; k < tokens.size(); ++k) {
    if (tokens[k].is("zone")) zone.keys["zone"];
    if (!is_key(k) || k + 2 >= tokens.size() || (k > 0 && tokens[k - 1].is("auxdata"))) continue;
    if (zone.keys.contains("zone")) zone.keys[lower_case(tokens[k].text)] = tokens[k + 2].text;
    if (!tokens[k].is("variables")) continue;
    std::vector<std::string> names;
    for (std::size_t n = k + 2; n < tokens.size() && !is_key(n) && names.size() < max_words; ++n) {
      if (tokens[n].is("zone") || tokens[n].is("datasetauxdata") || tokens[n].is("varauxdata"))
        break;
      names.push_back(tokens[n].text);
    }
    if (!labels || *labels != names)
      labels = std::make_shared<const std::vector<std::string>>(names);
  }
  zone.labels = labels;
  return zone;
}

}  // namespace

bool is_tecplot(std::string_view text) {
  Lines lines(text.substr(0, max_header_bytes));
  while (!lines.at_end() && is_remark(lines.peek())) lines.take();
  if (!starts_record(lines.peek())) return false;
  for (; !lines.at_end() && !is_data(lines.peek()); lines.take()) {
    const std::vector<Token> tokens = tokens_in(lines.peek());
    for (std::size_t k = 0; k + 1 < tokens.size(); ++k) {
      if (tokens[k + 1].is("=") && (tokens[k].is("variables") || tokens[0].is("zone"))) return true;
    }
  }
  return false;
}

Contents tecplot_contents(const SharedFile& file) {
  Contents contents;
  std::map<std::string, std::size_t> set_of;
  std::map<std::pair<std::string, std::string>, int> zones_at;
  Labels labels;
  std::size_t zones = 0;
  for (Lines lines(file->bytes); !lines.at_end();) {
    require_frame_limit(++zones, file->source);
    Zone zone = take_zone_header(lines, labels, file->source);
    zone.data = lines;
    while (!lines.at_end() && !starts_record(lines.peek())) lines.take();
    zone.end = lines;
    if (zones > 1 && !zone.keys.contains("zone") && zone.data.at_end()) break;

    // Titles that differ only in their numbers are one set's, unless they share a time.
    const std::string title = zone.value({"t"}), when = zone.value({"solutiontime"});
    std::string name = series_name(title);
    if (const int twin = when.empty() ? 1 : ++zones_at[{name, when}]; twin > 1) {
      name = fmt::format("{}#{}", name, twin);
    }
    if (name.empty()) name = "zone";
    const auto [set, is_new] = set_of.emplace(name, contents.sets.size());
    if (is_new) contents.sets.push_back({name, {}});
    contents.sets[set->second].frames.push_back(
        {[file, zone](ParticleTable& table) { read_zone(zone, file->columns, table); }, title,
         parse_number(when)});
  }
  return contents;
}

}  // namespace sphbench
