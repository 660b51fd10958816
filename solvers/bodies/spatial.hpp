#pragma once

#include "kernels/base/mat3.hpp"

namespace sphbench {

/// A force and its torque about a body's centre, or the body's two accelerations.
struct SpatialVector {
  Vec3d linear{}, angular{};

  friend SpatialVector operator+(const SpatialVector& a, const SpatialVector& b) {
    return {a.linear + b.linear, a.angular + b.angular};
  }
  friend SpatialVector operator-(const SpatialVector& a, const SpatialVector& b) {
    return {a.linear - b.linear, a.angular - b.angular};
  }
  friend SpatialVector operator*(double s, const SpatialVector& a) {
    return {s * a.linear, s * a.angular};
  }
  friend double dot(const SpatialVector& a, const SpatialVector& b) {
    return dot(a.linear, b.linear) + dot(a.angular, b.angular);
  }
};

/// The symmetric 6 x 6 matrix that turns a body's accelerations into its load.
struct SpatialInertia {
  Mat3d linear{}, angular{};
  /// The force for each angular acceleration.
  Mat3d mixed{};

  /// A mass that resists only the motion along `line`.
  void add(double mass, const SpatialVector& line) {
    linear += outer(mass * line.linear, line.linear);
    mixed += outer(mass * line.linear, line.angular);
    angular += outer(mass * line.angular, line.angular);
  }

  friend SpatialInertia operator+(const SpatialInertia& a, const SpatialInertia& b) {
    return {a.linear + b.linear, a.angular + b.angular, a.mixed + b.mixed};
  }
  SpatialVector operator*(const SpatialVector& a) const {
    return {linear * a.linear + mixed * a.angular,
            transposed(mixed) * a.linear + angular * a.angular};
  }

  /// The accelerations under this load, by the Schur complement.
  SpatialVector solve(const SpatialVector& load) const {
    const Mat3d yield = inverse(linear);
    const Mat3d lever = transposed(mixed) * yield;
    const Vec3d turn = inverse(angular - lever * mixed) * (load.angular - lever * load.linear);
    return {yield * (load.linear - mixed * turn), turn};
  }
};

}  // namespace sphbench
