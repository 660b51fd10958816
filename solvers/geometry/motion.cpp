#include "solvers/geometry/motion.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace sphbench {
namespace {

/// The path starts from no offset at time 0, and stays at its last.
Vec3d along_path(const std::vector<Motion::Waypoint>& path, double time) {
  Motion::Waypoint last{0, {}};
  for (const Motion::Waypoint& next : path) {
    if (time < next.time) {
      return last.offset +
             (time - last.time) / (next.time - last.time) * (next.offset - last.offset);
    }
    last = next;
  }
  return last.offset;
}

}  // namespace

Displacement displacement_at(const Motion& motion, double time) {
  const double t = std::max(std::min(time, motion.stop) - motion.start, 0.0);
  const double u = t < motion.ramp ? t / motion.ramp : 1;
  const double strength = u * u * (3 - 2 * u);
  // The strength's integral over time.
  const double travel =
      t < motion.ramp ? motion.ramp * u * u * u * (1 - u / 2) : t - motion.ramp / 2;
  const double wave = strength * std::sin(2 * std::numbers::pi * t / motion.period);
  return {travel * motion.velocity + wave * motion.stroke + along_path(motion.path, time),
          travel * motion.angular_velocity + wave * motion.swing};
}

}  // namespace sphbench
