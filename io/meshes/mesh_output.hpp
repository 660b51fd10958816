#pragma once

#include <array>
#include <filesystem>
#include <span>

#include "kernels/base/field.hpp"
#include "kernels/base/named.hpp"

namespace sphbench {

enum class MeshFormat { ply, obj };

inline constexpr std::array<Named<MeshFormat>, 2> mesh_format_names{
    {{"ply", MeshFormat::ply}, {"obj", MeshFormat::obj}}};

/// Binary PLY, or OBJ. Both keep every digit of a position.
void write_mesh(const std::filesystem::path& path, MeshFormat format,
                std::span<const Vec3d> vertices, std::span<const std::array<Index, 3>> triangles);

/// Binary PLY with x, y, z and nx, ny, nz.
void write_oriented_points(const std::filesystem::path& path, std::span<const Vec3d> positions,
                           std::span<const Vec3<float>> normals);

}  // namespace sphbench
