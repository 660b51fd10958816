#pragma once

#include <vector>

#include "kernels/conventions.hpp"
#include "kernels/search/period.hpp"
#include "solvers/geometry/box.hpp"
#include "solvers/ranks/communicator.hpp"

namespace sphbench {

// Here up is y. Each rank passes its own particles, and all get the answer.

/// The height of the free surface over a point. Drops above it do not count. NaN if it is dry.
double level_at(const std::vector<Vec3d>& particles, const Vec3d& at,
                const Conventions& conventions, const Period& period = {},
                Communicator& ranks = Communicator::alone());

/// The surface along x through the middle of a region, at every spacing.
struct Profile {
  std::vector<double> x, level;
  /// The length after which it goes on with its first point; 0 if it has ends.
  double period = 0;
};
Profile profile_across(const std::vector<Vec3d>& particles, const Box& region,
                       const Conventions& conventions, const Period& period = {},
                       Communicator& ranks = Communicator::alone());

/// The length of the sine wave that fits best, from four spacings to twice the profile's length.
/// A period holds a whole number of waves.
double wavelength_of(const Profile& profile);

/// The steepest slope between points three spacings apart, in degrees.
double steepness_of(const Profile& profile);

}  // namespace sphbench
