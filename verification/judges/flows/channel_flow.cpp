#include "verification/judges/flows/channel_flow.hpp"

#include <cmath>
#include <numbers>

#include "solvers/terms/viscosity.hpp"

namespace sphbench {

ChannelFlow::ChannelFlow(const Scene& scene)
    : diffusion_time_(std::pow(scene.tank->size().y, 2) / kinematic_viscosity(scene)),
      force_{scene.gravity.x, 0, scene.gravity.z},
      floor_(scene.sliding_walls[2]),
      lid_(scene.sliding_walls[3]) {}

Vec3d ChannelFlow::velocity(double height, double time) const {
  // Enough from a millionth of the diffusion time on.
  constexpr int most_terms = 2000;
  if (time <= 0) return {};
  Vec3d v =
      diffusion_time_ * height * (1 - height) / 2 * force_ + height * lid_ + (1 - height) * floor_;
  // Each term of the steady profile's sine series dies away at its own rate.
  for (int n = 1; n <= most_terms; ++n) {
    const double k = n * std::numbers::pi;
    const double left = std::exp(-k * k * time / diffusion_time_);
    if (left < 1e-10) break;
    const Vec3d term = n % 2 == 1
                           ? 4 * diffusion_time_ / (k * k * k) * force_ + 2 / k * (floor_ + lid_)
                           : 2 / k * (floor_ - lid_);
    v = v - left * std::sin(k * height) * term;
  }
  return v;
}

Vec3d ChannelFlow::top_velocity() const {
  constexpr int heights = 100;
  Vec3d top;
  for (int k = 0; k <= heights; ++k) {
    const Vec3d v = velocity(static_cast<double>(k) / heights, HUGE_VAL);
    if (!(length(v) <= length(top))) top = v;
  }
  return top;
}

}  // namespace sphbench
