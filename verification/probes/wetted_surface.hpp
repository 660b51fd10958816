#pragma once

#include <optional>
#include <vector>

#include "solvers/geometry/mesh_shape.hpp"
#include "solvers/state/particles.hpp"

namespace sphbench {

/// A piece of wall, smaller than a particle. Its normal points into the fluid.
struct SurfaceElement {
  Vec3d centre, normal;
  double area = 0;
  /// From its centre to its furthest corner.
  double radius = 0;
  Index solid = no_solid;
};

/// A point on a wall, where that is at time zero.
struct WallSite {
  Vec3d at, normal;
  Index solid = no_solid;
  /// The same, if it is one that moves.
  std::optional<std::size_t> moving_solid{};
};

/// The faces of the tank and the solids, as far as fluid can come up to them.
class WettedSurface {
 public:
  WettedSurface(const Scene& scene, const InitialState& initial);

  /// Empty for a point in open fluid. That is one a spacing or more from every fixed wall, and not
  /// on the surface of a moving one.
  std::optional<WallSite> site_of(const Vec3d& at) const;

  /// Those within reach of a point: of one moving solid, or else of all that is fixed. Across a
  /// periodic side they are the images that lie near the point.
  std::vector<SurfaceElement> around(const Vec3d& at, double reach,
                                     std::optional<std::size_t> moving_solid) const;

 private:
  struct Wall {
    std::vector<Triangle> triangles;
    /// Empty if fluid may stand on both sides.
    std::optional<Interior> interior{};
    bool holds_fluid = false;
    /// How far from the triangles the fluid is kept, on either side.
    double half_thickness = 0;
    PeriodCut cut{};
    /// Empty for the tank.
    std::optional<std::size_t> solid{};
    bool moves = false;
  };

  Wall wall_of(std::size_t solid) const;
  bool is_inside(const Wall& wall, const Vec3d& x) const;
  bool has_room_at(const Vec3d& x, const Wall& beside) const;
  void add_elements(const Wall& wall, const Vec3d& at, double reach,
                    std::vector<SurfaceElement>& elements) const;
  std::optional<WallSite> nearest(const Vec3d& at, double in_front, double behind,
                                  std::optional<std::size_t> moving_solid) const;

  const Scene& scene_;
  Period period_;
  Communicator& ranks_;
  /// Where this rank's fluid starts or is to enter.
  std::vector<Vec3d> fluid_;
  std::vector<Wall> walls_;
};

}  // namespace sphbench
