#pragma once

// Geometry of triangle meshes as people save them: unwelded, with faces wound either way.

#include <optional>
#include <vector>

#include "kernels/base/field.hpp"
#include "kernels/base/mat3.hpp"
#include "solvers/geometry/period_cut.hpp"
#include "solvers/geometry/shapes.hpp"
#include "solvers/geometry/solid.hpp"

namespace sphbench {

/// The x of each point where the line through (y, z) along x crosses the solid, in order.
std::vector<double> crossings(const Solid& solid, double y, double z);

/// In 2D a triangle is the segment where it cuts the plane z = 0.
std::optional<std::array<Vec3d, 2>> cut_with_plane(const Triangle& triangle);

/// The triangles themselves, or in 2D those segments, each with its second end twice.
std::vector<Triangle> in_dimension(const std::vector<Triangle>& triangles, int dim);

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

/// A mesh with shared corners and no empty or repeated faces. Its faces look outwards, as far as it
/// has an inside.
class WeldedMesh {
 public:
  /// `rise` points up, and is as long as the room above an open top is to count as inside.
  /// The ends of `cut` stay in place under any offset, and close a tube that is open only there.
  explicit WeldedMesh(const std::vector<Triangle>& triangles, const Vec3d& rise = {},
                      const PeriodCut& cut = {});

  bool empty() const { return faces_.empty(); }
  /// Edges with an odd number of faces; none on a closed mesh.
  std::size_t open_edges() const { return rim_.size(); }
  /// Whether it is open only in its upper half, like a cup.
  bool is_open_topped() const { return open_topped_; }
  /// The lowest point of the open edges along a unit vector, after offset_by(distance).
  double lowest_rim(const Vec3d& up, double distance) const;
  /// Whether closed parts pass through each other, which turns what they share into a hole.
  bool has_overlaps() const;
  /// With each face moved outwards by `distance`.
  std::vector<Triangle> offset_by(double distance) const;
  /// The same, with an open top closed by a shaft and a lid.
  std::vector<Triangle> closed_above(double distance) const;

  /// As much of that distance as leaves the mesh right side out.
  double room_for(double distance) const;

  struct Bulk {
    double volume = 0;
    Vec3d centre;
    /// About the centre, for a density of 1.
    Mat3d inertia;
  };
  /// Of a closed mesh, or in 2D of its cut with z = 0. Of one period, where it spans that.
  Bulk bulk(int dim) const;

 private:
  using Face = std::array<Index, 3>;
  Triangle corners(const Face& face) const;
  std::vector<Vec3d> moved_vertices(double distance) const;
  bool opens_upwards() const;
  void close_ends();
  void orient();

  std::vector<Vec3d> vertices_;
  std::vector<Face> faces_;
  std::vector<std::pair<Index, Index>> rim_;
  Vec3d rise_;
  PeriodCut cut_;
  bool open_topped_ = false;
};

/// Fluid in the shape of a closed mesh, or in 2D of its cut with z = 0. Throws InputError if that
/// has no inside.
FluidBlock block_inside(const std::vector<Triangle>& outline, const Conventions& conventions);

}  // namespace sphbench
