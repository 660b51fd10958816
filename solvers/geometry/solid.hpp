#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "solvers/geometry/box.hpp"

namespace sphbench {

using Triangle = std::array<Vec3d, 3>;

/// A path that a body follows whatever the fluid does. Its parts add up.
struct Motion {
  struct Waypoint {
    double time;
    Vec3d offset;
  };

  Vec3d velocity{};
  /// About `pivot`, in radians a second.
  Vec3d angular_velocity{};
  /// The amplitudes of a sine with this period, in metres and in radians.
  Vec3d stroke{}, swing{};
  double period = 1;
  /// Offsets by time, joined by straight lines.
  std::vector<Waypoint> path{};
  /// The centre of the body's bounding box unless given.
  std::optional<Vec3d> pivot{};
  /// All but the path runs between these times, and grows smoothly over the first `ramp` seconds.
  double start = 0, stop = 1e300, ramp = 0;
};

/// A rigid body that gravity, the fluid and collisions move.
struct FreeBody {
  double density = 1000;
  Vec3d velocity{}, angular_velocity{};
  double restitution = 0, friction = 0;
  /// In place of the density. In 2D it is that of one metre's depth.
  std::optional<double> mass{};
};

enum class SolidRole {
  /// A container if it holds most of the fluid, and else an obstacle.
  by_fluid,
  obstacle,
  container,
  /// A wall with fluid on either side.
  sheet
};

struct Solid {
  std::string name;
  std::vector<Triangle> triangles;
  SolidRole role = SolidRole::by_fluid;
  /// Puts the boundary particles behind a closed surface, as a tank's are, so that the fluid comes
  /// up to the surface itself.
  bool inset = false;
  /// Parts that get `dense_factor` times as many boundary particles.
  std::vector<Box> dense_regions{};
  double dense_factor = 10;
  /// At most one of the two.
  std::optional<Motion> motion{};
  std::optional<FreeBody> free{};

  bool moves() const { return motion || free; }
};

}  // namespace sphbench
