// LAMMPS's text dumps, of the styles atom and custom.

#include <array>

#include "io/particles/formats.hpp"
#include "io/particles/text/lines.hpp"
#include "io/particles/text/text_formats.hpp"
#include "io/text/text_file.hpp"

namespace sphbench {
namespace {

constexpr std::string_view item_mark = "ITEM:";

/// The box's corner and edges, to which scaled coordinates refer.
struct DumpBox {
  Vec3d origin;
  std::array<Vec3d, 3> edge;
};

DumpBox take_box(std::string_view item, Lines& lines, const std::string& source) {
  const bool is_general = item.find("abc") != std::string_view::npos;
  const bool is_tilted = item.find("xy") != std::string_view::npos;
  const std::size_t count = is_general ? 4 : (is_tilted ? 3 : 2);
  std::array<std::array<double, 4>, 3> rows{};
  for (std::array<double, 4>& row : rows) {
    const std::vector<std::string> words = words_in(lines.peek());
    for (std::size_t k = 0; k < count; ++k) {
      const std::optional<double> value = k < words.size() ? parse_number(words[k]) : std::nullopt;
      if (!value) lines.fail(source, fmt::format("expected {} numbers for the box", count));
      row[k] = *value;
    }
    lines.take();
  }
  const auto [x, y, z] = rows;
  if (is_general) {
    return {{x[3], y[3], z[3]}, {{{x[0], x[1], x[2]}, {y[0], y[1], y[2]}, {z[0], z[1], z[2]}}}};
  }
  // The bounds are those around the tilted box.
  const double xy = x[2], xz = y[2], yz = z[2];
  const Vec3d low{x[0] - std::min({0.0, xy, xz, xy + xz}), y[0] - std::min(0.0, yz), z[0]};
  const Vec3d high{x[1] - std::max({0.0, xy, xz, xy + xz}), y[1] - std::max(0.0, yz), z[1]};
  return {low, {{{high.x - low.x, 0, 0}, {xy, high.y - low.y, 0}, {xz, yz, high.z - low.z}}}};
}

/// Returns whether the positions are scaled. Wrapped ones come first: they keep neighbours
/// together.
bool prefer_positions(const std::vector<std::string>& labels, Columns& columns) {
  const auto has = [&](const std::string& label) {
    return std::find(labels.begin(), labels.end(), label) != labels.end();
  };
  for (const std::string suffix : {"", "s", "u", "su"}) {
    if (!has('x' + suffix)) continue;
    for (int axis = 0; axis < 3; ++axis) {
      const std::string label = "xyz"[axis] + suffix;
      if (has(label)) columns.prefer(component(Quantity::x, axis), label);
    }
    break;
  }
  return columns.match("xs") == Quantity::x || columns.match("xsu") == Quantity::x;
}

/// The SPH package's density is a compute, such as c_rho_peratom.
void prefer_computes(const std::vector<std::string>& labels, Columns& columns) {
  const Columns plain({Quantity::density, Quantity::pressure});
  for (const Quantity quantity : {Quantity::density, Quantity::pressure}) {
    std::vector<std::string> found;
    for (const std::string& label : labels) {
      const bool has_prefix = label.size() > 2 && label[1] == '_';
      const std::string name = has_prefix ? label.substr(2, label.find('_', 2) - 2) : label;
      if (plain.match(name) == quantity) found.push_back(label);
    }
    if (found.size() == 1) columns.prefer(quantity, found[0]);
  }
}

void unscale(const DumpBox& box, ParticleTable& table) {
  for (std::size_t row = 0; row < table.line.size(); ++row) {
    Vec3d x = box.origin;
    for (int axis = 0; axis < 3; ++axis) {
      const auto& scaled = table.values.of(component(Quantity::x, axis));
      if (scaled) x += (*scaled)[row] * box.edge[static_cast<std::size_t>(axis)];
    }
    for (int axis = 0; axis < 3; ++axis) {
      if (auto& values = table.values.of(component(Quantity::x, axis))) (*values)[row] = x[axis];
    }
  }
}

void read_dump_frame(Lines lines, const Lines& end, Columns columns, ParticleTable& table) {
  std::optional<std::size_t> count;
  std::optional<DumpBox> box;
  while (lines.number() < end.number()) {
    const Lines at = lines;
    const std::string_view line = lines.take();
    if (!line.starts_with(item_mark)) continue;
    const std::string_view item = trim(line.substr(item_mark.size()));
    if (item.starts_with("NUMBER OF ATOMS")) count = count_in(lines.peek());
    if (item.starts_with("BOX BOUNDS")) box = take_box(item, lines, table.source);
    if (!item.starts_with("ATOMS")) continue;
    if (!count) at.fail(table.source, "the number of atoms is missing");
    std::vector<std::string> labels = words_in(item.substr(5));
    // Old versions name no columns.
    if (labels.empty()) labels = {"id", "type", "xs", "ys", "zs"};
    const bool is_scaled = prefer_positions(labels, columns) && !columns.is_positional();
    prefer_computes(labels, columns);
    read_text_rows(lines.up_to(end), lines.number(), labels, columns, table);
    require_rows(table, *count, at);
    if (!is_scaled) return;
    if (!box) at.fail(table.source, "the positions are scaled, but the box is missing");
    return unscale(*box, table);
  }
  end.fail(table.source, "ITEM: ATOMS is missing; it is cut short, or no dump of atoms");
}

}  // namespace

bool is_lammps_dump(std::string_view text) {
  Lines lines(text);
  while (!lines.at_end() && (lines.peek().empty() || lines.peek().starts_with('#'))) lines.take();
  return lines.peek().starts_with(item_mark);
}

Contents lammps_contents(const SharedFile& file) {
  Contents contents{{{}}};
  std::vector<StoredFrame>& frames = contents.sets[0].frames;
  for (Lines lines(file->bytes); !lines.at_end();) {
    require_frame_limit(frames.size() + 1, file->source);
    const Lines start = lines;
    StoredFrame& frame = frames.emplace_back();
    for (bool in_atoms = false; !lines.at_end();) {
      if (in_atoms && lines.peek().starts_with(item_mark)) break;
      const std::string_view line = lines.take();
      if (!line.starts_with(item_mark)) continue;
      const std::string_view item = trim(line.substr(item_mark.size()));
      in_atoms = item.starts_with("ATOMS");
      if (item == "TIMESTEP") frame.label = fmt::format("step {}", lines.peek().substr(0, 20));
      if (item == "TIME") frame.time = parse_number(lines.peek());
      if (item == "UNITS" && lines.peek() != "si" && contents.notes.empty()) {
        contents.notes = {fmt::format("{}: its units are {}, and its numbers are taken as they are",
                                      file->source, excerpt(lines.peek()))};
      }
    }
    frame.fill = [file, start, end = lines](ParticleTable& table) {
      read_dump_frame(start, end, file->columns, table);
    };
  }
  return contents;
}

}  // namespace sphbench
