// VTK's simple legacy format, versions 1.0 to 5.1.

#include "io/number.hpp"
#include "io/particles/cursor.hpp"
#include "io/particles/formats.hpp"
#include "io/text_file.hpp"

namespace sphbench {
namespace {

constexpr NumberType int32{NumberType::Kind::integer, 4}, byte{NumberType::Kind::natural, 1};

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
    if (keyword == "dataset" || keyword == "dimensions") {
      in_.line();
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
      const std::string name(in_.word());
      read_array(name, in_.type(in_.word()), rows_, fixed_components, on_points_);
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
    const std::string name(in_.word());
    const NumberType type = in_.type(in_.word());
    const std::string_view components = in_.line();
    if (lower_case(in_.word()) != "lookup_table") {
      in_.fail("SCALARS must be followed by LOOKUP_TABLE");
    }
    read_array(name, type, rows_, components.empty() ? 1 : in_.whole_number(components),
               on_points_);
  }

  void read_field() {
    in_.word();
    for (std::size_t left = in_.whole_number(); left > 0; --left) {
      const std::string name(in_.word());
      if (name == "NULL_ARRAY") continue;
      const std::size_t components = in_.whole_number();
      const std::size_t rows = in_.whole_number();
      read_array(name, in_.type(in_.word()), rows, components, on_points_);
    }
  }

  /// Starts within the line that announces the array.
  void read_array(const std::string& name, NumberType type, std::size_t rows,
                  std::size_t components, bool describes_points) {
    // In a text file the numbers may start on the same line, but a lookup table's name is no
    // number.
    if (in_.is_binary() || !parse_number(in_.peek_word())) in_.line();
    if (describes_points && arrays_.wants(name, components)) {
      arrays_.add(name, components, in_.numbers(type, rows, components));
    } else {
      in_.skip_numbers(type, rows, components);
    }
    if (lower_case(in_.peek_word()) == "metadata") {
      in_.word();
      in_.line();
      while (!in_.line().empty()) continue;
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
