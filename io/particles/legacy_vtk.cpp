// VTK's simple legacy format, versions 1.0 to 5.1.

#include <charconv>

#include "io/particles/cursor.hpp"
#include "io/particles/formats.hpp"
#include "io/text/number.hpp"
#include "io/text/text_file.hpp"

namespace sphbench {
namespace {

constexpr NumberType int32{NumberType::Kind::integer, 4}, byte{NumberType::Kind::natural, 1};

/// VTK writes a name's spaces, quotes and other awkward bytes as %XX.
std::string decoded_name(std::string_view word) {
  std::string name;
  for (; !word.empty(); word.remove_prefix(1)) {
    unsigned char code = 0;
    const bool escaped =
        word[0] == '%' && word.size() >= 3 &&
        std::from_chars(&word[1], word.data() + 3, code, 16).ptr == word.data() + 3;
    name += escaped ? static_cast<char>(code) : word[0];
    if (escaped) word.remove_prefix(2);
  }
  return name;
}

/// Reads by words, as VTK does: line breaks matter only before binary data and in metadata.
class LegacyReader {
 public:
  LegacyReader(std::string_view bytes, const std::string& source, Arrays& arrays)
      : in_(bytes, source), arrays_(arrays) {}

  void read() {
    in_.line();  // The version, which the keywords make plain.
    in_.line();  // The title.
    const std::string encoding = lower_case(in_.word());
    if (encoding != "ascii" && encoding != "binary") in_.fail("expected ASCII or BINARY");
    if (encoding == "binary") in_.set_binary(std::endian::big);
    for (std::string_view word = in_.word(); !word.empty(); word = in_.word()) {
      const std::string keyword = lower_case(word);
      if (!read_geometry(keyword) && !read_attribute(keyword)) {
        in_.fail("unknown keyword " + excerpt(word));
      }
    }
    if (!points_) in_.fail("there is no POINTS section");
  }

 private:
  bool read_geometry(const std::string& keyword) {
    if (keyword == "dataset") {
      in_.word();
    } else if (keyword == "dimensions") {
      for (int axis = 0; axis < 3; ++axis) in_.whole_number();
    } else if (keyword == "points") {
      points_ = in_.whole_number();
      read_array(points_name, in_.type(in_.word()), *points_, 3, true);
    } else if (keyword == "cells" || keyword == "vertices" || keyword == "lines" ||
               keyword == "polygons" || keyword == "triangle_strips") {
      skip_cells();
    } else if (keyword == "cell_types") {
      read_array("", int32, in_.whole_number(), 1, false);
    } else if (keyword == "point_data" || keyword == "cell_data") {
      rows_ = in_.whole_number();
      on_points_ = keyword == "point_data";
      if (on_points_ && rows_ != points_) {
        in_.fail("POINT_DATA does not match the number of POINTS");
      }
    } else {
      return false;
    }
    return true;
  }

  void skip_cells() {
    const std::size_t cells = in_.whole_number();
    const std::size_t indices = in_.whole_number();
    if (lower_case(in_.peek_word()) != "offsets") {
      return read_array("", int32, indices, 1, false);
    }
    for (const std::size_t count : {cells, indices}) {
      in_.word();  // OFFSETS, then CONNECTIVITY.
      read_array("", in_.type(in_.word()), count, 1, false);
    }
  }

  bool read_attribute(const std::string& keyword) {
    const std::size_t fixed_components = components_of(keyword);
    if (fixed_components > 0) {
      const std::string name = decoded_name(in_.word());
      read_typed_array(name, in_.word(), rows_, fixed_components);
    } else if (keyword == "scalars") {
      read_scalars();
    } else if (keyword == "field") {
      read_field();
    } else if (keyword == "texture_coordinates" || keyword == "color_scalars") {
      in_.word();
      const std::size_t components = in_.whole_number();
      read_array("", keyword == "color_scalars" ? byte : in_.type(in_.word()), rows_, components,
                 false);
    } else if (keyword == "lookup_table") {
      in_.word();
      read_array("", byte, in_.whole_number(), 4, false);
    } else {
      return false;
    }
    return true;
  }

  static std::size_t components_of(const std::string& keyword) {
    if (keyword == "global_ids" || keyword == "pedigree_ids" || keyword == "edge_flags") return 1;
    if (keyword == "vectors" || keyword == "normals") return 3;
    return keyword == "tensors" ? 9 : (keyword == "tensors6" ? 6 : 0);
  }

  void read_scalars() {
    const std::string name = decoded_name(in_.word());
    const std::string_view type = in_.word();
    const std::size_t components = parse_number(in_.peek_word()) ? in_.whole_number() : 1;
    if (lower_case(in_.word()) != "lookup_table") {
      in_.fail("SCALARS must be followed by LOOKUP_TABLE");
    }
    in_.word();
    read_typed_array(name, type, rows_, components);
  }

  void read_field() {
    in_.word();
    for (std::size_t left = in_.whole_number(); left > 0; --left) {
      const std::string name = decoded_name(in_.word());
      if (name == "NULL_ARRAY") continue;
      const std::size_t components = in_.whole_number();
      const std::size_t rows = in_.whole_number();
      read_typed_array(name, in_.word(), rows, components);
    }
  }

  /// Strings and bits are passed over, unless they bear the name of a quantity.
  void read_typed_array(const std::string& name, std::string_view type_name, std::size_t rows,
                        std::size_t components) {
    const std::string type = lower_case(type_name);
    const bool strings = type == "string" || type == "utf8_string";
    if ((!strings && type != "bit") || (on_points_ && arrays_.wants(name, components))) {
      return read_array(name, in_.type(type_name), rows, components, on_points_);
    }
    std::size_t count = 0;
    if (__builtin_mul_overflow(rows, components, &count)) in_.fail("the file is cut short");
    if (strings || in_.is_binary()) in_.line();
    if (strings) {
      for (; count > 0; --count) skip_string();
    } else {
      in_.skip_numbers(byte, in_.is_binary() ? count / 8 + (count % 8 == 0 ? 0 : 1) : count, 1);
    }
    skip_metadata(components);
  }

  void skip_string() {
    if (in_.at_end()) in_.fail("the file is cut short");
    if (!in_.is_binary()) {
      in_.line();
      return;
    }
    // The length's top two bits say whether it takes 8, 4, 2 or 1 bytes.
    const std::size_t first = in_.count(byte);
    std::size_t length = first % 64;
    for (std::size_t left = std::size_t{8} >> (first / 64); left > 1; --left) {
      length = length * 256 + in_.count(byte);
    }
    in_.take(length);
  }

  /// Starts after the last word that announces the array.
  void read_array(const std::string& name, NumberType type, std::size_t rows,
                  std::size_t components, bool describes_points) {
    if (in_.is_binary()) in_.line();
    if (describes_points && arrays_.wants(name, components)) {
      arrays_.add(name, components, in_.numbers(type, rows, components));
    } else {
      in_.skip_numbers(type, rows, components);
    }
    skip_metadata(components);
  }

  /// A blank line ends it, but a component without a name is a blank line too.
  void skip_metadata(std::size_t components) {
    if (lower_case(in_.peek_word()) != "metadata") return;
    in_.word();
    in_.line();
    for (std::string_view line = in_.line(); !line.empty(); line = in_.line()) {
      if (lower_case(line) != "component_names") continue;
      for (std::size_t k = 0; k < components && !in_.at_end(); ++k) in_.line();
    }
  }

  Cursor in_;
  Arrays& arrays_;
  bool on_points_ = false;
  std::optional<std::size_t> points_;
  std::size_t rows_ = 0;
};

}  // namespace

void read_legacy_vtk(std::string_view bytes, const std::string& source, Arrays& arrays) {
  LegacyReader(bytes, source, arrays).read();
}

}  // namespace sphbench
