#pragma once

// What a scene says of solid matter and heat (Solenthaler, chapter 5).

#include <string>

#include "solvers/geometry/box.hpp"

namespace sphbench {

/// How a material behaves below its melting point.
struct SolidState {
  /// Below `solid_point`. Between the two points any solid is elastic.
  bool rigid = false;
  /// In Pa.
  double young = 1e5;
  double poisson = 0.3;
  /// Kinematic, in m^2/s.
  double viscosity = 0;
  /// The size of the strain's deviator at which it yields, and the most that the plastic strain
  /// reaches.
  double elastic_limit = 1e9, plastic_limit = 1e9;
  /// A bond breaks at this multiple of its length.
  double fracture_stretch = 1e9;
  double solid_point = 1e9, melting_point = 1e9;
};

/// A push on one block of particles, as a force for each kilogram.
struct Load {
  Vec3d acceleration{};
  /// It grows over the first `ramp` seconds, and fades over as many after `stop`.
  double start = 0, stop = 1e300, ramp = 0;
};

/// What a block or a particle file is, besides its material.
struct Filling {
  double temperature = 0;
  /// Fillings of one name start as one solid body. Without a name it is a body of its own.
  std::string object{};
  Load load{};
  /// How far the body stands turned from its shape at rest: the axis, times the angle in radians.
  Vec3d turned{};
  /// Its particles never move, and so clamp a solid that they are part of.
  bool fixed = false;
};

/// Holds whatever lies in a region at one temperature for a time.
struct Heater {
  Box region;
  double temperature = 0;
  double start = 0, stop = 1e300;
};

}  // namespace sphbench
