#include "io/meshes/mesh_output.hpp"

#include <fmt/format.h>

#include <bit>
#include <iterator>

#include "io/outputs/output_file.hpp"

namespace sphbench {
namespace {

constexpr int mesh_file_format = 1;
constexpr std::size_t flush_bytes = 1 << 16;

/// Calls append(bytes, k) for each record.
template <class Append>
void write_records(OutputFile& file, std::size_t count, const Append& append) {
  std::string bytes;
  for (std::size_t k = 0; k < count; ++k) {
    append(bytes, k);
    if (bytes.size() < flush_bytes) continue;
    file.write(bytes);
    bytes.clear();
  }
  file.write(bytes);
}

template <class T>
void append_raw(std::string& bytes, const T& value) {
  bytes.append(std::bit_cast<std::array<char, sizeof(T)>>(value).data(), sizeof(T));
}

/// Up to the vertices' positions.
std::string ply_header(std::string_view content, std::size_t vertices) {
  return fmt::format(
      "ply\nformat binary_{}_endian 1.0\ncomment sphbench {}, format {}\nelement vertex {}\n"
      "property double x\nproperty double y\nproperty double z\n",
      std::endian::native == std::endian::little ? "little" : "big", content, mesh_file_format,
      vertices);
}

void write_ply(OutputFile& file, std::span<const Vec3d> vertices,
               std::span<const std::array<Index, 3>> triangles) {
  file.write(fmt::format("{}element face {}\nproperty list uchar int vertex_indices\nend_header\n",
                         ply_header("mesh", vertices.size()), triangles.size()));
  write_records(file, vertices.size(),
                [&](std::string& bytes, std::size_t k) { append_raw(bytes, vertices[k]); });
  write_records(file, triangles.size(), [&](std::string& bytes, std::size_t k) {
    bytes += '\3';
    append_raw(bytes, triangles[k]);
  });
}

void write_obj(OutputFile& file, std::span<const Vec3d> vertices,
               std::span<const std::array<Index, 3>> triangles) {
  file.write(fmt::format("# sphbench mesh, format {}\n", mesh_file_format));
  write_records(file, vertices.size(), [&](std::string& bytes, std::size_t k) {
    const Vec3d& x = vertices[k];
    fmt::format_to(std::back_inserter(bytes), "v {} {} {}\n", x.x, x.y, x.z);
  });
  write_records(file, triangles.size(), [&](std::string& bytes, std::size_t k) {
    const std::array<Index, 3>& t = triangles[k];
    fmt::format_to(std::back_inserter(bytes), "f {} {} {}\n", t[0] + 1, t[1] + 1, t[2] + 1);
  });
}

}  // namespace

void write_mesh(const std::filesystem::path& path, MeshFormat format,
                std::span<const Vec3d> vertices, std::span<const std::array<Index, 3>> triangles) {
  OutputFile file(path);
  (format == MeshFormat::ply ? write_ply : write_obj)(file, vertices, triangles);
  file.commit();
}

void write_oriented_points(const std::filesystem::path& path, std::span<const Vec3d> positions,
                           std::span<const Vec3<float>> normals) {
  OutputFile file(path);
  file.write(ply_header("surface points", positions.size()) +
             "property float nx\nproperty float ny\nproperty float nz\nend_header\n");
  write_records(file, positions.size(), [&](std::string& bytes, std::size_t k) {
    append_raw(bytes, positions[k]);
    append_raw(bytes, normals[k]);
  });
  file.commit();
}

}  // namespace sphbench
