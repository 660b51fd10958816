// The elements of a PLY file, as text or in either byte order.

#include <fmt/format.h>

#include <cmath>

#include "io/meshes/mesh.hpp"
#include "io/particles/cursor.hpp"
#include "io/particles/formats.hpp"
#include "io/text/text_file.hpp"

namespace sphbench {
namespace {

struct Property {
  std::string name;
  NumberType type;
  /// The type of a list's length.
  std::optional<NumberType> list;
};

struct Element {
  std::string name;
  std::size_t count;
  std::vector<Property> properties;
};

std::vector<Element> read_header(Cursor& in) {
  std::vector<Element> elements;
  std::string_view format;
  in.line();
  for (std::string_view word = in.word(); word != "end_header"; word = in.word()) {
    if (word == "format") {
      format = in.word();
    } else if (word == "element") {
      const std::string name(in.word());
      elements.push_back({name, in.whole_number(), {}});
    } else if (word == "property" && !elements.empty()) {
      std::optional<NumberType> list;
      if (in.peek_word() == "list") {
        in.word();
        list = in.type(in.word());
      }
      const NumberType type = in.type(in.word());
      elements.back().properties.push_back({std::string(in.word()), type, list});
    } else if (word != "comment" && word != "obj_info") {
      in.fail(word.empty() ? "the header is cut short" : "unknown keyword " + excerpt(word));
    }
    in.line();
  }
  in.line();
  if (format == "binary_little_endian" || format == "binary_big_endian") {
    in.set_binary(format == "binary_big_endian" ? std::endian::big : std::endian::little);
  } else if (format != "ascii") {
    in.fail("unknown format " + excerpt(format));
  }
  return elements;
}

/// One column for each property. They grow with the data, never by the header's claim.
std::vector<std::vector<double>> read_element(Cursor& in, const Element& element) {
  std::vector<std::vector<double>> columns(element.properties.size());
  for (std::size_t row = 0; row < element.count && !columns.empty(); ++row) {
    for (std::size_t p = 0; p < columns.size(); ++p) {
      const Property& property = element.properties[p];
      if (property.list) {
        in.skip_numbers(property.type, in.count(*property.list), 1);
      } else {
        columns[p].push_back(in.number(property.type));
      }
    }
  }
  return columns;
}

std::vector<Vec3d> read_corners(Cursor& in, const Element& element) {
  const std::vector<std::vector<double>> columns = read_element(in, element);
  std::vector<std::size_t> axes;
  for (const char* name : {"x", "y", "z"}) {
    const auto found = std::find_if(element.properties.begin(), element.properties.end(),
                                    [&](const Property& p) { return p.name == name && !p.list; });
    if (found == element.properties.end()) in.fail(fmt::format("the vertices have no {}", name));
    axes.push_back(static_cast<std::size_t>(found - element.properties.begin()));
  }
  std::vector<Vec3d> vertices;
  for (std::size_t row = 0; row < element.count; ++row)
    vertices.push_back({columns[axes[0]][row], columns[axes[1]][row], columns[axes[2]][row]});
  return vertices;
}

std::vector<Triangle> read_faces(Cursor& in, const Element& element,
                                 const std::vector<Vec3d>& vertices) {
  const auto holds_corners = [](const Property& p) {
    return p.list && p.name.starts_with("vertex_ind");
  };
  if (std::count_if(element.properties.begin(), element.properties.end(), holds_corners) != 1) {
    in.fail("the faces need one list of vertex_indices");
  }
  std::vector<Triangle> triangles;
  for (std::size_t row = 0; row < element.count; ++row) {
    for (const Property& property : element.properties) {
      const std::size_t count = property.list ? in.count(*property.list) : 1;
      if (!holds_corners(property)) {
        in.skip_numbers(property.type, count, 1);
        continue;
      }
      if (count < 1 || count > max_polygon_corners)
        in.fail(fmt::format("face {} has {} corners", row + 1, count));
      std::vector<Vec3d> polygon(count);
      for (Vec3d& corner : polygon) {
        const std::size_t vertex = in.count(property.type);
        if (vertex >= vertices.size())
          in.fail(fmt::format("face {} uses a vertex that is not among its {}", row + 1,
                              vertices.size()));
        corner = vertices[vertex];
        if (!std::isfinite(length(corner)))
          in.fail(fmt::format("face {} has a corner that is not finite", row + 1));
      }
      split_polygon(std::move(polygon), triangles);
    }
  }
  return triangles;
}

}  // namespace

// Assimp keeps only floats, trusts a header's counts, and loops for ever on some files that are cut
// short.
std::vector<Triangle> read_ply_mesh(const std::filesystem::path& path) {
  const std::string source = path.string();
  const std::string bytes = read_bytes(path, max_mesh_bytes);
  const bool is_binary =
      bytes.substr(0, bytes.find("end_header")).find("format binary") != std::string::npos;
  const std::string content = is_binary ? bytes : decode_text(bytes, source);
  Cursor in(content, source);
  if (!content.starts_with("ply")) in.fail("it is no PLY file");
  std::vector<Vec3d> vertices;
  for (const Element& element : read_header(in)) {
    if (element.name == "vertex") {
      vertices = read_corners(in, element);
    } else if (element.name == "face" && element.count > 0) {
      std::vector<Triangle> triangles = read_faces(in, element, vertices);
      if (!triangles.empty()) return triangles;
    } else {
      read_element(in, element);
    }
  }
  throw InputError(source + ": it holds no faces");
}

void read_ply(std::string_view bytes, const std::string& source, Arrays& arrays) {
  Cursor in(bytes, source);
  for (const Element& element : read_header(in)) {
    const std::vector<std::vector<double>> columns = read_element(in, element);
    if (element.name != "vertex") continue;
    for (std::size_t p = 0; p < columns.size(); ++p) {
      if (!element.properties[p].list) arrays.add(element.properties[p].name, 1, columns[p]);
    }
    return;
  }
  in.fail("there is no vertex element");
}

}  // namespace sphbench
