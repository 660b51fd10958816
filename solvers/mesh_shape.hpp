#pragma once

// Geometry of triangle meshes as people save them: unwelded, with faces wound either way.

#include <optional>
#include <vector>

#include "kernels/field.hpp"
#include "kernels/mat3.hpp"
#include "solvers/shapes.hpp"
#include "solvers/solid.hpp"

namespace sphbench {

/// The x of each point where the line through (y, z) along x crosses the solid, in order.
std::vector<double> crossings(const Solid& solid, double y, double z);

/// In 2D a triangle is the segment where it cuts the plane z = 0.
std::optional<std::array<Vec3d, 2>> cut_with_plane(const Triangle& triangle);

/// Tells inside from outside by counting crossings, which needs no winding.
class Interior {
 public:
  explicit Interior(std::vector<Triangle> triangles);
  bool contains(const Vec3d& x) const;

 private:
  std::size_t bin_along(int axis, double coordinate) const;

  std::vector<Triangle> triangles_;
  Box bounds_;
  std::size_t bins_across_;
  /// The triangles that lines along x may cross, by y and z.
  std::vector<std::vector<Index>> bins_;
};

/// A mesh with shared corners and no empty faces. If it is closed, its faces look outwards.
class WeldedMesh {
 public:
  explicit WeldedMesh(const std::vector<Triangle>& triangles);

  bool empty() const { return faces_.empty(); }
  /// Edges with an odd number of faces; none on a closed mesh.
  std::size_t open_edges() const { return open_edges_; }
  /// With each face moved outwards by `distance`.
  std::vector<Triangle> offset_by(double distance) const;

  /// As much of that distance as leaves the mesh right side out.
  double room_for(double distance) const;

  struct Bulk {
    double volume = 0;
    Vec3d centre;
    /// About the centre, for a density of 1.
    Mat3d inertia;
  };
  /// Of a closed mesh, or in 2D of its cut with z = 0.
  Bulk bulk(int dim) const;

 private:
  using Face = std::array<Index, 3>;
  Triangle corners(const Face& face) const;
  void orient();

  std::vector<Vec3d> vertices_;
  std::vector<Face> faces_;
  std::size_t open_edges_ = 0;
};

}  // namespace sphbench
