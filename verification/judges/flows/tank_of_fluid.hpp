#pragma once

// What the textbook flows share: one fluid in a plain tank, moving in the plane of x and y.

#include <functional>
#include <string>

#include "verification/judges/judge.hpp"

namespace sphbench {

/// Throws InputError, which says what the judge needs, unless that holds.
void require_for_judge(const Scene& scene, bool holds, const std::string& need);

/// One block of one liquid at rest, which covers the tank's floor, and nothing else.
void require_plain_tank(const Scene& scene);
bool fills_tank(const Scene& scene, int axis);

/// Joins the tank's sides along that axis. Lengthens the tank and its block if they are too short
/// for that.
void repeat_along(Scene& scene, int axis);

/// Of the block. `velocity_at` is kept, and is given places from the tank's low corner.
void set_first_velocities(Scene& scene, std::function<Vec3d(const Vec3d&)> velocity_at);

/// The least-squares multiple of a velocity field in the particles' velocities, and the root mean
/// square of what is left. `mode_at` is given places from the tank's low corner.
struct ModeFit {
  double amplitude, residual;
};
ModeFit fit_mode(const Scene& scene, const Particles& particles,
                 const std::function<Vec3d(const Vec3d&)>& mode_at);

/// The series of one of a profile's points.
std::string point_series(const SeriesType& profile, std::size_t point);

/// The time of the last sample, or NaN if the run stopped before the scene's end.
double end_time_of(const Scene& scene, const RunRecord& run);

/// Whether the run's solver has an equation of state, and so gets the tighter limits.
bool is_weakly_compressible(const RunRecord& run);

}  // namespace sphbench
