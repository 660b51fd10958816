#include "io/meshes/mesh.hpp"

#include <algorithm>

#include "io/text/number.hpp"

namespace sphbench {

std::vector<Triangle> read_mesh(const std::filesystem::path& path) {
  const std::string extension = lower_case(path.extension().string());
  if (extension == ".stl") return read_stl(path);
  return extension == ".ply" ? read_ply_mesh(path) : read_obj(path);
}

std::filesystem::path beside(const std::filesystem::path& folder, std::string name) {
  std::replace(name.begin(), name.end(), '\\', '/');
  return folder / name;
}

}  // namespace sphbench
