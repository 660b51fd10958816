// STL and PLY meshes, through Assimp.

#include <assimp/postprocess.h>
#include <assimp/scene.h>
#include <fmt/format.h>

#include <assimp/Importer.hpp>
#include <cmath>
#include <cstring>

#include "io/mesh.hpp"
#include "io/number.hpp"
#include "io/particles/formats.hpp"
#include "io/text_file.hpp"

namespace sphbench {
namespace {

bool is_binary_stl(const std::string& bytes) {
  constexpr std::size_t header = 80, facet = 50;
  std::uint32_t facets = 0;
  if (bytes.size() < header + sizeof facets) return false;
  std::memcpy(&facets, &bytes[header], sizeof facets);
  return bytes.size() == header + sizeof facets + facet * facets;
}

std::vector<Triangle> import(const std::string& bytes, const char* format,
                             const std::string& source) {
  Assimp::Importer importer;
  const aiScene* file = importer.ReadFileFromMemory(
      bytes.data(), bytes.size(), aiProcess_Triangulate | aiProcess_ValidateDataStructure, format);
  if (file == nullptr) {
    throw InputError(fmt::format("{}: it is no readable {} mesh: {:.200}", source, format,
                                 importer.GetErrorString()));
  }
  std::vector<Triangle> triangles;
  for (const aiMesh* mesh : std::span(file->mMeshes, file->mNumMeshes)) {
    for (const aiFace& face : std::span(mesh->mFaces, mesh->mNumFaces)) {
      if (face.mNumIndices != 3) continue;
      Triangle& triangle = triangles.emplace_back();
      for (std::size_t k = 0; k < 3; ++k) {
        const aiVector3D& corner = mesh->mVertices[face.mIndices[k]];
        triangle[k] = {corner.x, corner.y, corner.z};
        if (!std::isfinite(length(triangle[k]))) {
          throw InputError(
              fmt::format("{}: face {} has a corner that is not finite", source, triangles.size()));
        }
      }
    }
  }
  if (triangles.empty()) throw InputError(source + ": it holds no faces");
  return triangles;
}

/// The library takes a text that stops half-way for a smaller mesh.
std::string checked_text_stl(std::string bytes, const std::string& source) {
  const std::string text = lower_case(decode_text(std::move(bytes), source));
  const std::size_t start = text.find_first_not_of(" \t\n");
  if (start == std::string::npos || text.compare(start, 5, "solid") != 0 ||
      text.find("endsolid") == std::string::npos) {
    throw InputError(
        source +
        ": it is cut short, or no STL file: neither text from solid to endsolid, nor binary "
        "with as many facets as its header says");
  }
  return text.substr(start);
}

}  // namespace

std::vector<Triangle> read_stl(const std::filesystem::path& path) {
  const std::string bytes = read_bytes(path, max_mesh_bytes);
  return import(is_binary_stl(bytes) ? bytes : checked_text_stl(bytes, path), "stl", path);
}

std::vector<Triangle> read_ply_mesh(const std::filesystem::path& path) {
  return import(plain_ply_mesh(read_bytes(path, max_mesh_bytes), path), "ply", path);
}

}  // namespace sphbench
