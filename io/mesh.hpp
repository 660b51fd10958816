#pragma once

#include <filesystem>
#include <vector>

#include "solvers/scene.hpp"

namespace sphbench {

/// The triangles of a Wavefront OBJ file; polygons are split. Throws InputError.
std::vector<Triangle> read_obj(const std::filesystem::path& path);

}  // namespace sphbench
