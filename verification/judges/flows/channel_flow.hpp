#pragma once

#include "solvers/setup/scene.hpp"

namespace sphbench {

/// The exact flow between the tank's floor and lid, from rest. It is the sum of Poiseuille's, which
/// gravity drives, and Couette's for each wall that slides.
class ChannelFlow {
 public:
  explicit ChannelFlow(const Scene& scene);

  /// `height` is the share of the way from the floor to the lid. An infinite time gives the steady
  /// flow.
  Vec3d velocity(double height, double time) const;
  /// The steady flow's, where it is fastest.
  Vec3d top_velocity() const;
  /// H^2 / nu
  double diffusion_time() const { return diffusion_time_; }

 private:
  double diffusion_time_;
  Vec3d force_, floor_, lid_;
};

}  // namespace sphbench
