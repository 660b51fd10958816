#pragma once

#include <vector>

#include "kernels/conventions.hpp"
#include "solvers/geometry/box.hpp"

namespace sphbench {

// Here up is y.

/// The height of the free surface over a point. Drops above it do not count. NaN if it is dry.
double level_at(const std::vector<Vec3d>& particles, const Vec3d& at,
                const Conventions& conventions);

/// The surface along x through the middle of a region, at every spacing.
struct Profile {
  std::vector<double> x, level;
};
Profile profile_across(const std::vector<Vec3d>& particles, const Box& region,
                       const Conventions& conventions);

/// The length of the sine wave that fits best, from four spacings to twice the profile's length.
double wavelength_of(const Profile& profile);

/// The steepest slope between points three spacings apart, in degrees.
double steepness_of(const Profile& profile);

}  // namespace sphbench
