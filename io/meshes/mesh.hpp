#pragma once

#include <filesystem>
#include <vector>

#include "solvers/setup/scene.hpp"

namespace sphbench {

/// Several million triangles, far finer than any particle spacing can see.
inline constexpr std::size_t max_mesh_bytes = std::size_t{512} << 20;

/// STL or PLY by the extension, and otherwise OBJ. Throws InputError.
std::vector<Triangle> read_mesh(const std::filesystem::path& path);

/// A file that a scene in `folder` names, also with Windows' separators.
std::filesystem::path beside(const std::filesystem::path& folder, std::string name);

/// Adds the triangles of a polygon, which may be concave or slightly bent.
void split_polygon(std::vector<Vec3d> corners, std::vector<Triangle>& triangles);
/// Splitting takes time in the square of the corners, or worse. A CAD face has hundreds.
inline constexpr std::size_t max_polygon_corners = 2000;

// Each format. Polygons are split.
std::vector<Triangle> read_obj(const std::filesystem::path& path);
std::vector<Triangle> read_stl(const std::filesystem::path& path);
std::vector<Triangle> read_ply_mesh(const std::filesystem::path& path);

}  // namespace sphbench
