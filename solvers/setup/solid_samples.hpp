#pragma once

#include "solvers/geometry/mesh_shape.hpp"
#include "solvers/geometry/point_grid.hpp"
#include "solvers/state/particles.hpp"

namespace sphbench {

/// Points up, and is longer than any fluid or nozzle of the scene stands above any solid.
Vec3d headroom_of(const Scene& scene);

/// Turns a scene's solids and nozzles into boundary particles, and knows the room that they leave.
class SolidSamples {
 public:
  /// Fills the state's boundary, bodies, enclosure and capacity. `fluid` is a fair sample of where
  /// fluid is to go. Throws InputError for a solid that cannot work.
  SolidSamples(const Scene& scene, const std::vector<Vec3d>& fluid, InitialState& state);

  bool leaves_room_at(const Vec3d& x) const;

 private:
  struct Region {
    Interior interior;
    PeriodCut cut;
    bool holds_fluid;
    /// A stated container: fluid may as well lie in another, or in the tank around it.
    bool is_vessel;
    /// The height at which an open top begins. Fluid above it may be on its way in.
    double rim = HUGE_VAL;
  };

  /// The surface that gets the boundary particles.
  Solid take(const Solid& solid, const WeldedMesh& mesh, const PeriodCut& cut,
             const std::vector<Vec3d>& fluid, InitialState& state);
  void enclose(const Solid& container, bool has_lid, double lowest_rim, InitialState& state);
  Region region_of(const Solid& solid, const WeldedMesh& mesh, const PeriodCut& cut,
                   const std::vector<Vec3d>& fluid) const;
  bool contains(const Region& region, const Vec3d& x) const;
  void add_body(const Solid& solid, const WeldedMesh& mesh, const PeriodCut& cut,
                const Solid& surface, InitialState& state);

  const Scene& scene_;
  Period period_;
  std::vector<Region> regions_;
  PointGrid surfaces_;
  int containers_ = 0;
  /// Of the closed containers, and of the obstacles.
  double held_volume_ = 0, taken_volume_ = 0;
  bool has_open_container_ = false;
};

}  // namespace sphbench
