#pragma once

#include "solvers/setup/scene.hpp"

namespace sphbench {

/// An emitter's geometry: a sleeve, closed at the back, in which particles move as it dictates.
class Nozzle {
 public:
  Nozzle(const Emitter& emitter, const Conventions& conventions);

  /// The wall that keeps other fluid from where layers appear.
  Solid sleeve() const;
  bool holds(const Vec3d& x) const;
  /// From the sleeve's back to its mouth.
  double length() const { return gap_ + reach_; }

 private:
  Solid sleeve_at_rest() const;

  Emitter emitter_;
  double spacing_, gap_, reach_;
  Vec3d side_;
  /// From the middle to the sleeve. The radius is 0 for a rectangle.
  double half_height_, half_width_, radius_;
};

/// An upper estimate of the particles that the emitters add by the scene's end.
double emitted_particle_bound(const Scene& scene);

}  // namespace sphbench
