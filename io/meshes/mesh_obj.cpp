// Wavefront OBJ. The libraries for it keep only floats, and no face of over 255 corners.

#include "io/meshes/mesh.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cmath>
#include <span>
#include <utility>

#include "io/text/delimited.hpp"
#include "io/text/number.hpp"
#include "io/text/text_file.hpp"
#include "kernels/base/errors.hpp"

namespace sphbench {
namespace {

/// Joins lines that end in a backslash. Empty lines keep the numbers of those that follow.
std::string without_continuations(std::string_view text) {
  std::string joined;
  joined.reserve(text.size() + 1);
  std::size_t line_ends = 0;
  while (!text.empty()) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    ++line_ends;
    const std::size_t last = line.find_last_not_of(" \t\r");
    // A comment may well end in the name of a Windows folder.
    if (last != std::string::npos && line[last] == '\\' && line.find('#') == std::string::npos) {
      joined.append(line.substr(0, last)) += ' ';
    } else {
      joined.append(line).append(std::exchange(line_ends, 0), '\n');
    }
  }
  return joined;
}

class ObjReader {
 public:
  ObjReader(std::string_view text, std::string source) : rows_(text), source_(std::move(source)) {}

  std::vector<Triangle> read() {
    while (rows_.next(' ')) {
      if (rows_.cells()[0] == "v") read_vertex();
      if (rows_.cells()[0] == "f") read_face();
    }
    std::vector<Triangle> triangles;
    auto next = corners_.begin();
    for (const std::size_t size : face_sizes_) {
      std::vector<Vec3d> polygon(size);
      for (Vec3d& corner : polygon) {
        if (*next >= vertices_.size()) {
          throw InputError(fmt::format("{}: a face uses a vertex that is not among its {}", source_,
                                       vertices_.size()));
        }
        corner = vertices_[*next++];
      }
      split_polygon(std::move(polygon), triangles);
    }
    if (triangles.empty()) throw InputError(source_ + ": it holds no faces; is it an OBJ file?");
    return triangles;
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(fmt::format("{}, line {}: {}", source_, rows_.line(), cause));
  }

  void read_vertex() {
    Vec3d& vertex = vertices_.emplace_back();
    for (int axis = 0; axis < 3; ++axis) {
      const auto cell = static_cast<std::size_t>(axis) + 1;
      const auto value =
          cell < rows_.cells().size() ? parse_number(rows_.cells()[cell]) : std::nullopt;
      if (!value || !std::isfinite(*value))
        fail("a vertex needs three finite numbers, with a decimal point");
      vertex[axis] = *value;
    }
  }

  void read_face() {
    std::size_t& size = face_sizes_.emplace_back();
    for (const std::string_view cell : std::span(rows_.cells()).subspan(1)) {
      if (cell.starts_with('#')) break;
      // Texture and normal indices follow a slash.
      const std::string_view word = cell.substr(0, cell.find_first_of("/#"));
      long index = 0;
      const char* const end = word.data() + word.size();
      if (std::from_chars(word.data(), end, index).ptr != end || index == 0)
        fail("a face needs the numbers of its vertices, from 1, not " + excerpt(cell));
      // A negative one counts back from the latest vertex.
      corners_.push_back(static_cast<std::size_t>(index) +
                         (index < 0 ? vertices_.size() : SIZE_MAX));
      if (++size > max_polygon_corners)
        fail(fmt::format("a face may have at most {} corners", max_polygon_corners));
    }
  }

  DelimitedRows rows_;
  std::string source_;
  std::vector<Vec3d> vertices_;
  std::vector<std::size_t> corners_, face_sizes_;
};

}  // namespace

std::vector<Triangle> read_obj(const std::filesystem::path& path) {
  const std::string text = without_continuations(read_text(path, max_mesh_bytes));
  return ObjReader(text, path.string()).read();
}

}  // namespace sphbench
