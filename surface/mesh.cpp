#include "surface/mesh.hpp"

#include <algorithm>
#include <numeric>

namespace sphbench::surface {
namespace {

Vec3d twice_area_vector(const Mesh& mesh, const std::array<Index, 3>& triangle) {
  const Vec3d& a = mesh.vertices[triangle[0]];
  return cross(mesh.vertices[triangle[1]] - a, mesh.vertices[triangle[2]] - a);
}

}  // namespace

double enclosed_volume(const Mesh& mesh) {
  double sum = 0;
  for (const auto& triangle : mesh.triangles) {
    sum += dot(mesh.vertices[triangle[0]] - mesh.vertices[0], twice_area_vector(mesh, triangle));
  }
  return sum / 6 / (mesh.thickness > 0 ? mesh.thickness : 1);
}

std::size_t count_unpaired_edges(const Mesh& mesh) {
  // The ends of the edges that leave each vertex.
  std::vector<std::size_t> first(mesh.vertices.size() + 1);
  for (const auto& triangle : mesh.triangles) {
    for (const Index vertex : triangle) ++first[vertex];
  }
  std::partial_sum(first.begin(), first.end(), first.begin());
  std::vector<Index> ends(first.back());
  for (const auto& triangle : mesh.triangles) {
    for (std::size_t k = 0; k < 3; ++k) ends[--first[triangle[k]]] = triangle[(k + 1) % 3];
  }
  const auto edges = [&](Index from, Index to) {
    return std::count(ends.data() + first[from], ends.data() + first[from + 1], to);
  };
  std::size_t unpaired = 0;
  for (Index from = 0; from < mesh.vertices.size(); ++from) {
    for (std::size_t k = first[from]; k < first[from + 1]; ++k) {
      unpaired += edges(from, ends[k]) == 1 && edges(ends[k], from) == 1 ? 0 : 1;
    }
  }
  return unpaired;
}

std::size_t count_pieces(const Mesh& mesh) {
  std::vector<Index> leader(mesh.vertices.size());
  std::iota(leader.begin(), leader.end(), 0);
  const auto root_of = [&](Index vertex) {
    while (leader[vertex] != vertex) vertex = leader[vertex] = leader[leader[vertex]];
    return vertex;
  };
  std::size_t pieces = leader.size();
  for (const auto& triangle : mesh.triangles) {
    for (const Index other : {triangle[1], triangle[2]}) {
      const Index a = root_of(triangle[0]);
      const Index b = root_of(other);
      leader[std::max(a, b)] = std::min(a, b);
      pieces -= a == b ? 0 : 1;
    }
  }
  return pieces;
}

std::vector<Vec3<float>> vertex_normals(const Mesh& mesh) {
  std::vector<Vec3<float>> normals(mesh.vertices.size());
  for (const auto& triangle : mesh.triangles) {
    const Vec3<float> area = twice_area_vector(mesh, triangle).as<float>();
    for (const Index vertex : triangle) normals[vertex] += area;
  }
  for (Vec3<float>& normal : normals) {
    // In double, because the square of a tiny area is below the range of float.
    const Vec3d sum = normal.as<double>();
    if (length(sum) > 0) normal = (sum / length(sum)).as<float>();
  }
  return normals;
}

}  // namespace sphbench::surface
