#include "io/mesh.hpp"

#include <fmt/format.h>
#include <tiny_obj_loader.h>

#include <cmath>

#include "io/delimited.hpp"
#include "io/number.hpp"
#include "io/text_file.hpp"
#include "kernels/errors.hpp"

namespace sphbench {
namespace {

/// The library reads a coordinate that it cannot parse as zero, and keeps only floats.
std::vector<Vec3d> read_vertices(std::string_view text, const std::string& source) {
  std::vector<Vec3d> vertices;
  for (DelimitedRows rows(text); rows.next(' ');) {
    if (rows.cells()[0] != "v") continue;
    Vec3d& vertex = vertices.emplace_back();
    for (int axis = 0; axis < 3; ++axis) {
      const auto cell = static_cast<std::size_t>(axis) + 1;
      const auto value =
          cell < rows.cells().size() ? parse_number(rows.cells()[cell]) : std::nullopt;
      if (!value || !std::isfinite(*value)) {
        throw InputError(
            fmt::format("{}, line {}: a vertex needs three finite numbers, with a "
                        "decimal point",
                        source, rows.line()));
      }
      vertex[axis] = *value;
    }
  }
  return vertices;
}

}  // namespace

std::vector<Triangle> read_obj(const std::filesystem::path& path) {
  const std::string source = path.string();
  const std::string text = read_text(path, max_mesh_bytes);
  const std::vector<Vec3d> vertices = read_vertices(text, source);
  tinyobj::ObjReader reader;
  if (!reader.ParseFromString(text, "")) {
    throw InputError(source + ": " + excerpt(reader.Error()));
  }
  const auto missing_vertex = [&] {
    return InputError(
        fmt::format("{}: a face uses a vertex that is not among its {}", source, vertices.size()));
  };
  if (reader.Warning().find("ertex ind") != std::string::npos) throw missing_vertex();

  std::vector<Triangle> triangles;
  for (const tinyobj::shape_t& shape : reader.GetShapes()) {
    for (std::size_t corner = 0; corner < shape.mesh.indices.size(); ++corner) {
      const auto vertex = static_cast<std::size_t>(shape.mesh.indices[corner].vertex_index);
      if (vertex >= vertices.size()) throw missing_vertex();
      if (corner % 3 == 0) triangles.emplace_back();
      triangles.back()[corner % 3] = vertices[vertex];
    }
  }
  if (triangles.empty()) throw InputError(source + ": it holds no faces; is it an OBJ file?");
  return triangles;
}

}  // namespace sphbench
