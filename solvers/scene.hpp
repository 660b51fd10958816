#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "kernels/conventions.hpp"
#include "kernels/vec3.hpp"

namespace sphbench {

struct Box {
  Vec3d low, high;

  Vec3d size() const { return high - low; }
  bool contains(const Vec3d& x) const {
    return x.x >= low.x && x.x <= high.x && x.y >= low.y && x.y <= high.y && x.z >= low.z &&
           x.z <= high.z;
  }
  void include(const Vec3d& x) {
    for (int axis = 0; axis < 3; ++axis) {
      low[axis] = x[axis] < low[axis] ? x[axis] : low[axis];
      high[axis] = x[axis] > high[axis] ? x[axis] : high[axis];
    }
  }
};

/// Fluid particles on a cubic lattice.
struct FluidBlock {
  /// The particle with the lowest coordinates.
  Vec3d first;
  Vec3<std::size_t> count;
  Vec3d velocity{};
  /// About the block's centre.
  Vec3d angular_velocity{};
  /// The rate at which each axis stretches about the centre, per second.
  Vec3d strain_rate{};
  /// Only the ellipsoid that the block's cells enclose is filled.
  bool round = false;

  /// A double, so that an absurd block can be refused without overflow.
  double particles() const {
    const Vec3d n = count.as<double>();
    return n.x * n.y * n.z;
  }
};

using Triangle = std::array<Vec3d, 3>;

/// A static body. One that holds most of the fluid is a container; any other is an obstacle.
struct Solid {
  std::string name;
  std::vector<Triangle> triangles;
};

enum class ViscosityModel { artificial, standard, mueller };

inline constexpr std::array<Named<ViscosityModel>, 3> viscosity_names{
    {{"artificial", ViscosityModel::artificial},
     {"standard", ViscosityModel::standard},
     {"mueller", ViscosityModel::mueller}}};

struct Viscosity {
  ViscosityModel model = ViscosityModel::artificial;
  /// Becker's alpha for `artificial`; kinematic viscosity in m^2/s for the others.
  double coefficient = 0;
};

/// What is simulated, whichever solver runs it.
struct Scene {
  std::string name;
  Conventions conventions;
  Vec3d gravity{0, -9.81, 0};
  std::vector<FluidBlock> blocks;
  /// A closed tank, given as the space that fluid can fill.
  std::optional<Box> tank;
  std::vector<Solid> solids;

  Viscosity viscosity;
  /// Becker's kappa.
  double cohesion = 0;
  /// In spacings: closer pairs attract with the kernel's value at this distance. Below about 1.05
  /// a sheet of particles has less energy than bulk fluid, and a drop swells into foam.
  double cohesion_core = 1.3;
  /// The fastest flow expected, such as sqrt(2 g H). It sets WCSPH's stiffness, the scale of the
  /// artificial viscosity, and the longest adaptive step.
  double flow_speed = 1;

  double duration = 1;
  /// A cap on adaptive steps, for a scene that needs short ones under any solver.
  double max_dt = 1e300;
  /// Until this time, velocities decay at `settle_damping` per second.
  double settle_time = 0;
  double settle_damping = 0;
  /// The root-mean-square speed of jiggling that random kicks keep up at first, in m/s.
  double agitation = 0;

  /// Hu and Adams' surface tension, in N/m.
  double colour_tension = 0;

  /// The speed of sound that allows 1% compression. Artificial viscosity uses it under every
  /// solver, so that all of them simulate the same liquid.
  double nominal_sound_speed() const { return 10 * flow_speed; }
};

}  // namespace sphbench
