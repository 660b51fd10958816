#pragma once

// The options that say what a port computes, and how its frame is to be read.

#include "api/options/given_options.hpp"
#include "solvers/setup/scene.hpp"
#include "verification/ports/validate.hpp"

namespace sphbench {

struct DumpRequest : ValidationRequest {
  /// 0 without a scene, or if its emitters change the count.
  std::size_t scene_particles = 0;
};

std::optional<Vec3d> period_from(const GivenOptions& given);
/// A `scene`, which may be null, gives the walls and the conventions.
DumpRequest dump_request_from(const GivenOptions& given, const Scene* scene);
/// Of a flat frame that is claimed to be 3D, and of one that is not of the scene's size.
std::vector<std::string> doubts_about_frame(const ParticleTable& table, const DumpRequest& request);

}  // namespace sphbench
